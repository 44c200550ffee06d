using System.Text.RegularExpressions;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Analyses;
using ActorGeo.Tests.Support;
using PuppeteerSharp;

namespace ActorGeo.Tests.Reports;

/// <summary>The report's maps in Chromium: pointing, zooming, the layers and the keyboard.</summary>
public class ExplorerTests : GeostatisticsJobs
{
    private const string Hostile =
        "{formula: log(io) ~ altitude, classes: {breaks: [2, 3], names: ['=1+1', '<script>alert(1)</script>', '../x']}}";
    private const string Picture = ".pane image";

    private Results _results;
    private Box _cells;

    [Fact]
    public async Task Pointing_gives_the_results_of_a_place_before_and_after_zooming_and_on_a_figure_for_print()
    {
        await using IBrowser browser = await Chromium.Launch();
        IPage page = await Open(browser);
        int[] points = [70, 370, 520, 700];
        foreach (int point in points)
        {
            await PointAt(page, await BoxOf(page, Picture), point);
        }

        decimal width = (await BoxOf(page, Picture)).Width;
        await page.ClickAsync(".leaflet-control-zoom-in");
        await page.WaitForFunctionAsync(
            "() => !document.querySelector('.leaflet-zoom-anim') && "
                + $"document.querySelector('{Picture}').getBoundingClientRect().width > {width} * 1.99"
        );
        await PointAt(page, await BoxOf(page, Picture), 400);

        await page.ClickAsync("details.print > summary");
        BoundingBox figure = await BoxOf(page, "details.print img");
        var picture = System
            .Xml.Linq.XDocument.Load(_results["figures/io-most-probable-class.svg"])
            .Descendants()
            .First(e => e.Name.LocalName == "image");
        decimal Scaled(string name) => (decimal)picture.Attribute(name) * figure.Width / 480;
        await PointAt(page, new(figure.X + Scaled("x"), figure.Y + Scaled("y"), Scaled("width"), Scaled("height")), 370);
        await page.Mouse.MoveAsync(1, 1);
        Assert.True(await page.EvaluateExpressionAsync<bool>("document.querySelector('.probe').hidden"));
    }

    [Fact]
    public async Task The_keyboard_chooses_a_layer_and_reads_the_centre_and_a_station_tells_its_name()
    {
        await using IBrowser browser = await Chromium.Launch();
        IPage page = await Open(browser);
        Task<string> Text(string selector) => page.EvaluateExpressionAsync<string>($"document.querySelector('{selector}').textContent");
        Assert.Contains("<script>alert(1)</script>", await Text(".key"));

        await page.FocusAsync(".bar select");
        await page.Keyboard.TypeAsync("io: median");
        Assert.Contains("io, on a logarithmic scale", await Text(".key"));
        Assert.Equal(
            "figures/io-median.svg",
            await page.EvaluateExpressionAsync<string>("document.querySelector('.links a').getAttribute('href')")
        );

        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("ArrowLeft");
        await page.WaitForFunctionAsync("() => document.querySelector('.readout').textContent.includes('95% interval')");

        (decimal x, decimal y) = Pixel(await BoxOf(page, Picture), new(501522, 3863802));
        await page.Mouse.ClickAsync(x, y);
        await page.WaitForFunctionAsync("() => document.querySelector('.readout').textContent.includes('Agros (row 1): io 3.9')");

        // At a phone's width the whole map is fitted again.
        await page.SetViewportAsync(new ViewPortOptions { Width = 380, Height = 800 });
        await page.WaitForFunctionAsync(
            $"() => (b => b.left > 0 && b.right < 380 && b.width > 280)(document.querySelector('{Picture}').getBoundingClientRect())"
        );
    }

    private static async Task<BoundingBox> BoxOf(IPage page, string selector) =>
        await (await page.QuerySelectorAsync(selector)).BoundingBoxAsync();

    private async Task<IPage> Open(IBrowser browser)
    {
        _results = Run(Geo($"{Given}targets: grid775.csv\nvalidate: none", responses: Hostile));
        _cells = Box.Around([.. _results.Rows("predictions.csv").Select(row => new Site(row["x"], row["y"]))]).Grow(3445 / 2.0);
        IPage page = await browser.NewPageAsync();
        await page.SetViewportAsync(new ViewPortOptions { Width = 1100, Height = 2400 });
        await page.GoToAsync(new Uri(_results["report.html"]).AbsoluteUri);
        return page;
    }

    /// <param name="picture">It spans the lattice, with half a cell to spare.</param>
    private (decimal X, decimal Y) Pixel(BoundingBox picture, Site site) =>
        (
            picture.X + picture.Width * (decimal)((site.X - _cells.X.Low) / _cells.X.Width),
            picture.Y + picture.Height * (decimal)((_cells.Y.High - site.Y) / _cells.Y.Width)
        );

    private async Task PointAt(IPage page, BoundingBox picture, int point)
    {
        Results.Row row = _results.Rows("predictions.csv")[point];
        var site = new Site(row["x"], row["y"]);
        (decimal x, decimal y) = Pixel(picture, site);
        await page.EvaluateExpressionAsync("hideTip()");
        await page.Mouse.MoveAsync(x, y);
        await page.WaitForSelectorAsync(".probe:not([hidden])");
        string[] lines = (await page.EvaluateExpressionAsync<string>("document.querySelector('.probe').textContent")).Split('\n');
        static double[] Numbers(string line) =>
            [.. Regex.Matches(line.Replace("95%", ""), @"[\d.]+").Select(number => double.Parse(number.Value, null))];
        Site degrees = CoordinateSystem.FromEpsg(32636).To(CoordinateSystem.LonLat)(site);

        // A pixel of the smallest map is 500 m wide.
        Assert.Equal([site.X, site.Y], Numbers(lines[0])[..2], (a, b) => Math.Abs(a - b) < 700);
        Assert.Equal([degrees.Y, degrees.X], Numbers(lines[0])[2..], (a, b) => Math.Abs(a - b) < 0.008);
        Assert.Equal(
            [row["q500"], row["q025"], row["q975"]],
            Numbers(lines.Single(line => line.Contains("interval"))),
            (a, b) => Math.Abs(a - b) < 0.007
        );
        Assert.Equal(
            _results
                .Rows("probabilities.csv")
                .Skip(3 * point)
                .Take(3)
                .Where(one => one["probability"] > 0.005)
                .Select(one => $"{Math.Round(100 * one["probability"])}%\t{one.Text("class").TrimStart('\'')}"),
            lines.Where(line => line.Contains('\t'))
        );
    }
}
