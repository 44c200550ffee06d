using System.Text.RegularExpressions;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Repository;

public class ManualTests
{
    public static TheoryData<string> PagesWithJobs => [.. Manual.Pages.Where(page => Manual.Jobs(page).Length > 0)];

    [Theory]
    [MemberData(nameof(PagesWithJobs))]
    public void Every_job_that_a_page_shows_runs_beside_the_files_of_one_example(string page)
    {
        using var scratch = new Scratch();
        string[] examples = scratch.CopyExamples();
        Assert.All(Manual.Jobs(page), job =>
        {
            IReadOnlyList<(string Key, InputPath Path)> files = new JobDocument(page, job).Files;
            string home = examples.FirstOrDefault(example => files.All(file => File.Exists(scratch[$"{example}/{file.Path}"])));
            Assert.True(home is not null, "No example has all the files that this job names.");
            Results results = Results.RunFile(scratch.Write($"{home}/shown.yaml", job), scratch[Path.GetRandomFileName()]);
            Assert.Contains("</html>", File.ReadAllText(results["report.html"]));
        });
    }

    [Fact]
    public void Every_kind_has_a_page_that_shows_a_job_of_that_kind() =>
        Assert.All(JobSpec.Kinds.Keys, kind =>
            Assert.Contains(Manual.Jobs($"docs/{kind}.md"), job => new JobDocument(kind, job).Spec.Kind == kind)
        );

    [Fact]
    public void Every_link_between_pages_leads_to_a_file() =>
        Assert.All(Manual.Pages, page =>
            Assert.All(Regex.Matches(File.ReadAllText(Checkout.At(page)), @"\]\(([\w./-]+)[)#]"), link =>
                Assert.True(Path.Exists(Checkout.At($"{page}/../{link.Groups[1].Value}")), $"{page} links to {link.Groups[1].Value}")
            )
        );
}
