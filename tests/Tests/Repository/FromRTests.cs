using System.Diagnostics;
using System.Text.RegularExpressions;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Repository;

/// <summary>
/// Holds docs/from-r.md to R. Each section of the page has a script in FromR, where a line "#| row |" repeats a row of its tables and
/// starts that row's case. One R process works through a script, and asks this one to run the jobs.
/// </summary>
[Slow]
public class FromRTests(ITestOutputHelper output)
{
    private const int PackageMissing = 3;

    public static TheoryData<string> Packages =>
        [.. Regex.Matches(Page, "^## (.+)$", RegexOptions.Multiline).Select(m => m.Groups[1].Value)];

    private static string Page => File.ReadAllText(Checkout.At("docs/from-r.md"));

    [Fact]
    public void The_rows_of_the_page_are_those_of_the_cases() =>
        Assert.Equal(Rows(Page), Packages.SelectMany(package => Cases(package.Data)).Select(c => c.Row).Where(row => row != "| example |"));

    [Theory]
    [MemberData(nameof(Packages))]
    public void Each_case_holds_the_code_that_its_row_shows(string package)
    {
        static string Squeezed(string text) => Regex.Replace(text, @"\s", "");

        string section = Page.Split("\n## ").Single(text => text.StartsWith($"{package}\n", StringComparison.Ordinal));
        Assert.Equal(Regex.Count(section, "^```r$", RegexOptions.Multiline), Cases(package).Count(c => c.Row == "| example |"));
        Assert.All(Cases(package), c =>
            Assert.All(Shown(c.Row), shown =>
                Assert.True(Squeezed(c.Code).Contains(Squeezed(shown), StringComparison.Ordinal), $"The case lacks `{shown}`: {c.Row}")
            )
        );
    }

    [Theory]
    [MemberData(nameof(Packages))]
    public async Task Each_call_agrees_with_its_job(string package)
    {
        string rscript = Child.Require("Rscript");
        if (package == "spatstat")
        {
            Child.Require("gdal_translate");
            Child.Require("ogr2ogr");
        }

        using var scratch = new Scratch();
        scratch.CopyExamples();
        var start = new ProcessStartInfo(rscript, [Script("harness"), package, Script(package), Checkout.At("docs/from-r.md")])
        {
            WorkingDirectory = scratch.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1", ["OMP_NUM_THREADS"] = "1" },
        };
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        patience.CancelAfter(TimeSpan.FromMinutes(10));
        using Process r = Process.Start(start);
        try
        {
            Task<string> errors = r.StandardError.ReadToEndAsync(patience.Token);
            int passed = 0;
            while (await r.StandardOutput.ReadLineAsync(patience.Token) is { } line)
            {
                if (line.Split('\t') is ["run", string job, string folder])
                {
                    Exception refusal = Record.Exception(() => Results.RunFile(job, folder));
                    await r.StandardInput.WriteLineAsync(refusal?.Message.ReplaceLineEndings(" "));
                    continue;
                }

                passed += line.StartsWith("passed\t", StringComparison.Ordinal) ? 1 : 0;
                output.WriteLine(line);
            }

            await r.WaitForExitAsync(patience.Token);

            // Debian lacks the other packages, so CI does not promise them.
            bool promised = package is ("gstat" or "spatstat") && Environment.GetEnvironmentVariable("ACTORGEO_REQUIRE_TOOLS") == "1";
            Assert.SkipWhen(r.ExitCode == PackageMissing && !promised, $"R's {package} is not installed.");
            Assert.True(r.ExitCode == 0, await errors);
            Assert.Equal(Cases(package).Count(), passed);
        }
        finally
        {
            r.Kill(entireProcessTree: true);
        }
    }

    private static string Script(string name) => Checkout.At($"tests/Tests/Repository/FromR/{name}.R");

    /// <summary>The lines of the tables, less each header and the rule beneath it.</summary>
    private static IEnumerable<string> Rows(string text) =>
        Regex.Matches(text, @"^\|(?!-).*$(?!\n\|-)", RegexOptions.Multiline).Select(row => row.Value);

    /// <summary>The code in a row, but for links. "..." stands for further arguments, which may also follow the last.</summary>
    private static IEnumerable<string> Shown(string row) =>
        Regex
            .Matches(Regex.Replace(row, @"\[`\w+`\]", ""), "`([^`]+)`")
            .Select(span => span.Groups[1].Value)
            .SelectMany(code => code.Contains("...", StringComparison.Ordinal) ? code[..^1].Split("...") : [code]);

    private static IEnumerable<(string Row, string Code)> Cases(string package) =>
        File.ReadAllText(Script(package))
            .Split("\n#|")
            .Skip(1)
            .Select(text => text.Split('\n', 2))
            .Select(parts => ($"|{parts[0]}", parts[1]));
}
