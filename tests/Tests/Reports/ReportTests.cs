using System.Xml.Linq;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Analyses;
using ActorGeo.Tests.Support;
using PuppeteerSharp;

namespace ActorGeo.Tests.Reports;

public class ReportTests : CyprusJobs
{
    private const string Hostile =
        "{formula: '`<script>io` ~ altitude', classes: {breaks: [2, 3], names: ['=1+1', '<script>alert(1)</script>', '../x']}}";

    [Fact]
    public void Users_text_stays_text_in_tables_figures_and_the_page()
    {
        Files.SetCell("stations.csv", 0, 4, "<script>io");
        Results results = Run(Job(Hostile, "targets: grid775.csv\ntitle: \"</title><script>\\x01\""));

        Assert.Equal("'=1+1", results.Rows("probabilities.csv")[0].Text("class"));
        Assert.Equal(2, File.ReadAllText(results["report.html"]).Split("<script").Length);
        Assert.Contains("&lt;script&gt;alert(1)", File.ReadAllText(results["report.html"]));
        Assert.All(Directory.GetFiles(results["figures"]), svg =>
            Assert.DoesNotContain(XDocument.Load(svg).Descendants(), element => element.Name.LocalName == "script")
        );
    }

    [Fact]
    public async Task Chromium_draws_every_figure_of_the_report_from_the_one_file()
    {
        await using IBrowser browser = await Chromium.Launch();
        Results results = Run(Job(Joint, "targets: grid775.csv\nwindow: coast.geojson"));
        string html = File.ReadAllText(results["report.html"]);
        IPage page = await browser.NewPageAsync();
        List<string> fetched = [];
        page.Request += (_, e) =>
            fetched.AddRange(
                new[] { e.Request.Url }.Where(url =>
                    !url.StartsWith("data:", StringComparison.Ordinal) && !url.EndsWith("alone.html", StringComparison.Ordinal)
                )
            );
        await page.SetViewportAsync(new ViewPortOptions { Width = 400, Height = 800 });
        await page.GoToAsync(new Uri(Files.Write("alone.html", html)).AbsoluteUri);
        string[] drawn = await page.EvaluateExpressionAsync<string[]>(
            "[...document.images].filter(i => i.naturalWidth > 0).map(i => i.alt)"
        );

        Assert.Equal(Directory.GetFiles(results["figures"]).Length, drawn.Length);
        Assert.False(await page.EvaluateExpressionAsync<bool>("document.body.scrollWidth > innerWidth"));
        Assert.Empty(fetched);
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.body.scrollHeight"), 800, 6000);
        Assert.All(
            await page.EvaluateExpressionAsync<string[]>("[...document.links].map(a => a.getAttribute('href')).filter(to => to != '#')"),
            link => Assert.Contains(link, results.Files.Append("run.json"))
        );

        // Printing unfolds all, and then folds it again.
        const string Folded = "document.querySelectorAll('details:not([open], .listing)').length";
        int before = await page.EvaluateExpressionAsync<int>(Folded);
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>($"dispatchEvent(new Event('beforeprint')); {Folded}"));
        Assert.Equal(before, await page.EvaluateExpressionAsync<int>($"dispatchEvent(new Event('afterprint')); {Folded}"));
        Assert.InRange(before, 5, 20);
        Assert.All(
            [
                "io: most probable class",
                "io: probability of dry",
                "ic: median",
                "ic: standard deviation",
                "ic: spatial effect",
                "log(io): variogram",
                "ic, phi: trace",
                "ic, phi: density",
                "ic, phi: ranks",
                "ic: kappa and log10 phi",
                "ic: effects, with 95% intervals",
                "ic: residuals",
                "ic: reliability",
            ],
            title => Assert.Contains(title, drawn)
        );
    }

    [Fact]
    public void Points_on_a_lattice_become_its_cells_and_others_are_all_still_shown()
    {
        Site[] lattice = [.. Enumerable.Range(0, 30).Where(i => i != 8).Select(i => new Site(100 + 10 * (i % 6), 5 * (i / 6)))];
        Site[] scattered = Statistics.Naive.Sites(50, new Random(1));

        Assert.Equal(new Grid(95, 22.5, 10, 5, 6, 5), MapImage.OfPoints(lattice, Box.Around(lattice)).Grid);
        Assert.Equal(Enumerable.Range(0, 50), MapImage.OfPoints(scattered, Box.Around(scattered)).Shown);

        // Discs in proportion to the context would be 50 times as wide as the patch, and take minutes.
        Assert.InRange(
            MapImage.OfPoints(Statistics.Naive.Sites(20_000, new Random(1)), Box.Around(scattered).Grow(5000)).Bounds.X.Width,
            1,
            1.2
        );
    }

    [Fact]
    public void GDAL_reads_a_maps_picture_pixel_for_pixel()
    {
        var grid = new Grid(0, 2, 1, 1, 3, 2);
        File.WriteAllBytes(
            Files["map.png"],
            MapImage.OfCells(default, grid.CellAt, grid).Png([0x010203, -1, 0xFF0000, 0x010203, 0, 0x00FF00])
        );
        Child.Run(
            Child.Require("gdal_translate"),
            "-expand",
            "rgba",
            "-of",
            "ENVI",
            "-co",
            "INTERLEAVE=BIP",
            Files["map.png"],
            Files["map.raw"]
        );

        Assert.Equal("010203FF00000000FF0000FF010203FF000000FF00FF00FF", Convert.ToHexString(File.ReadAllBytes(Files["map.raw"])));
    }

    [Fact]
    public void A_few_extreme_values_do_not_take_a_maps_colours()
    {
        double[] even = [.. Enumerable.Range(0, 300).Select(i => (double)i)];

        Assert.Equal(new(0, 299), ColourScale.Bulk(even));
        Assert.Equal(new(0, 298), ColourScale.Bulk([.. even, 9000, double.NaN]));
    }

    [Theory]
    [InlineData(0.000031234, "3.12e−5")]
    [InlineData(-1.5, "−1.5")]
    [InlineData(90252.2, "90,252")]
    [InlineData(double.NaN, "–")]
    public void Numbers_are_shown_briefly(double value, string text) => Assert.Equal(text, Display.Number(value));
}
