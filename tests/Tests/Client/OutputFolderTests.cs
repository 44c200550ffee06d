using System.Text.Json;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Cluster;
using ActorGeo.Tests.Releases;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Client;

public sealed class OutputFolderTests : IDisposable
{
    private const string Pattern = "kind: pattern\nwindow: [0, 1, 0, 1]\nprocess: {family: poisson, lambda: 50}",
        Intensity = "kind: intensity\ndata: {file: out/points.csv, crs: none}\nwindow: [0, 1, 0, 1]\nbandwidth: 0.2";

    private readonly Scratch _scratch = new();

    public OutputFolderTests() => Directory.CreateDirectory(_scratch["out"]);

    public static TheoryData<string> Jobs => [.. SampleJobs.All.Keys];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_new_run_removes_the_earlier_runs_files_and_no_others()
    {
        Publish(["old.csv", "edited.csv", "figures/old.svg"], listed: "../stations.csv");
        _scratch.Write("out/notes.txt", "mine");
        _scratch.Write("out/edited.csv", "mine");
        Publish(["new.csv"]);

        Assert.Equal(["edited.csv", "new.csv", "notes.txt", "run.json"], Contents().Keys);
        Assert.True(File.Exists(_scratch["stations.csv"]));
    }

    [Theory]
    [InlineData("<p>Made by ActorGeo 0.1.0.</p>", true)]
    [InlineData("<p>My own page</p>", false)]
    public void Without_hashes_a_report_is_known_by_its_maker(string page, bool isReplaced)
    {
        Publish(["report.html"], hashes: false);
        _scratch.Write("out/report.html", page);
        Publish(["new.csv"]);

        Assert.Equal(isReplaced, !File.Exists(_scratch["out/report.html"]));
    }

    [Theory]
    [InlineData("report.html", "mine", "report.html, which no earlier run of ActorGeo wrote")]
    [InlineData("figures", "mine", "figures, which is a file where a folder is needed")]
    [InlineData("run.json", """{"files": ["thesis.tex"], "format_version": 1}""", "run.json, which no earlier run of ActorGeo wrote")]
    [InlineData("run.json", "[1, 2", "run.json, which no earlier run of ActorGeo wrote")]
    public void A_file_of_the_users_is_never_replaced(string name, string text, string message)
    {
        _scratch.Write($"out/{name}", text);
        _scratch.Write("out/thesis.tex", "mine");
        AssertRefused(message, () => Publish(["report.html", "figures/a.svg"]));
    }

    [Fact]
    public void A_result_that_the_user_changed_is_never_replaced()
    {
        Publish(["a.csv"]);
        File.AppendAllText(_scratch["out/a.csv"], "a note");
        AssertRefused("a.csv, which has been changed since", () => Publish(["a.csv"]));
    }

    [Fact]
    public void A_side_file_to_which_GDAL_added_statistics_is_still_replaced()
    {
        Publish(["a.tif.aux.xml"]);
        File.AppendAllText(_scratch["out/a.tif.aux.xml"], "statistics");
        Publish(["a.tif.aux.xml"]);
        Assert.DoesNotContain("statistics", Contents()["a.tif.aux.xml"]);
    }

    [Fact]
    public void The_results_of_a_release_without_hashes_are_replaced_unless_they_are_newer_than_their_record()
    {
        Publish(["a.csv", "b.csv", "c.csv"], hashes: false);
        File.SetLastWriteTimeUtc(_scratch["out/c.csv"], DateTime.UtcNow.AddHours(1));
        AssertRefused("c.csv, which has been changed since", () => Publish(["c.csv"]));

        Publish(["a.csv"]);
        Assert.Equal(["a.csv", "c.csv", "run.json"], Contents().Keys);
    }

    [Fact]
    public void An_earlier_result_that_the_job_reads_is_kept()
    {
        Publish(["indices.csv", "stale.csv"]);
        Publish(["predictions.csv"], inputs: [_scratch["out/indices.csv"]]);
        Assert.Equal(["indices.csv", "predictions.csv", "run.json"], Contents().Keys);
    }

    [Theory]
    [InlineData("link/points.csv")]
    [InlineData("file-link.csv")]
    [InlineData("deep/er/relative/points.csv")]
    public void An_input_is_known_through_links(string input)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        Publish(["points.csv"]);
        Directory.CreateSymbolicLink(_scratch["link"], _scratch["out"]);
        File.CreateSymbolicLink(_scratch["file-link.csv"], "link/points.csv");
        Directory.CreateDirectory(_scratch["deep/er"]);
        Directory.CreateSymbolicLink(_scratch["deep/er/relative"], "../../link");
        AssertRefused("points.csv, which the job reads", () => Publish(["points.csv"], inputs: [_scratch[input]]));
    }

    [Fact]
    public void After_a_crash_among_the_moves_the_files_of_both_runs_are_still_known()
    {
        Publish(["a.csv", "b.csv"]);
        using (var folder = new OutputFolder(_scratch["out"]))
        {
            Stage(folder, ["a.csv", "c.csv"], hashes: true, []);
            File.Move(_scratch["out/run.json"], _scratch["out/.actorgeo/earlier-run.json"]);
            File.Copy(_scratch["out/.actorgeo/staging/run.json"], _scratch["out/.actorgeo/later-run.json"]);
            File.Move(_scratch["out/.actorgeo/staging/c.csv"], _scratch["out/c.csv"]);
        }

        Publish(["a.csv"]);
        Assert.Equal(["a.csv", "run.json"], Contents().Keys);
    }

    [Fact]
    public void The_users_own_files_in_the_hidden_folder_stay()
    {
        Directory.CreateDirectory(_scratch["out/.actorgeo"]);
        _scratch.Write("out/.actorgeo/token", "mine");
        Publish([]);
        Assert.Equal([".actorgeo/token", "run.json"], Contents().Keys);
    }

    [Fact]
    public void Two_runs_cannot_share_a_folder()
    {
        using var first = new OutputFolder(_scratch["out"]);
        Assert.Contains("Another run is writing", Assert.Throws<InputException>(() => new OutputFolder(_scratch["out"])).Message);
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_jobs_keys_foretell_its_results(string job)
    {
        IEnumerable<string> written = SampleJobs
            .Run(job)
            .Files.Where(name => !name.Contains('/') && !name.Contains("bioclimate") && name is not ("average.csv" or "smooths.csv"));
        Assert.Equal(written.Order(), ResultNames.Of(new JobDocument(job, SampleJobs.All[job]).Spec).Order());
    }

    [Fact]
    public void Run_and_fetch_refuse_to_replace_an_input_and_run_does_so_before_any_work()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        cluster.StartNode();
        cluster.AwaitMembers(1);
        cluster.Command("run", _scratch.Write("pattern.yaml", Pattern), "--out", _scratch["out"]).AssertExit(0);
        string job = _scratch.Write("intensity.yaml", Intensity);
        void AssertCommandRefused(params string[] arguments)
        {
            SortedDictionary<string, string> before = Contents();
            Child command = cluster.Command([.. arguments, "--out", _scratch["out"]]);
            command.AssertExit(2);
            Assert.Matches("^error: A result would replace .*points.csv, which the job reads", command.Errors);
            Assert.Equal(before, Contents());
        }

        AssertCommandRefused("run", job);
        AssertCommandRefused("run", job, "--cluster", cluster.Url());
        cluster.Command("run", job, "--cluster", cluster.Url(), "--out", _scratch["elsewhere"]).AssertExit(0);
        AssertCommandRefused("fetch", JobPacker.Pack(job).Id, "--cluster", cluster.Url());
    }

    private static void Stage(OutputFolder folder, string[] files, bool hashes, string[] listed)
    {
        Dictionary<string, string> texts = files.ToDictionary(name => name, _ => Guid.NewGuid().ToString());
        Directory.CreateDirectory(Path.Combine(folder.Staging, "figures"));
        var record = new Dictionary<string, object>
        {
            ["format_version"] = 1,
            ["program_version"] = "0.1.0",
            ["instruction_set"] = "any",
            ["job"] = new { kind = "krige" },
            ["inputs"] = new { },
            ["dropped"] = Array.Empty<int>(),
            ["files"] = (string[])[.. files, .. listed, "run.json"],
            [hashes ? "sha256" : "unused"] = texts.ToDictionary(file => file.Key, file => ContentAddress.Of(file.Value)),
        };
        texts["run.json"] = JsonSerializer.Serialize(record);
        foreach ((string name, string text) in texts)
        {
            File.WriteAllText(Path.Combine(folder.Staging, name), text);
        }
    }

    private void Publish(string[] files, string[] inputs = null, bool hashes = true, params string[] listed)
    {
        using var folder = new OutputFolder(_scratch["out"]);
        Stage(folder, files, hashes, listed);
        folder.Publish(inputs ?? []);
    }

    private void AssertRefused(string message, Action publish)
    {
        SortedDictionary<string, string> before = Contents();
        Assert.Contains(message, Assert.Throws<InputException>(publish).Message);
        Assert.Equal(before, Contents());
    }

    private SortedDictionary<string, string> Contents() =>
        new(
            Directory
                .GetFiles(_scratch["out"], "*", SearchOption.AllDirectories)
                .ToDictionary(path => Path.GetRelativePath(_scratch["out"], path).Replace('\\', '/'), File.ReadAllText),
            StringComparer.Ordinal
        );
}
