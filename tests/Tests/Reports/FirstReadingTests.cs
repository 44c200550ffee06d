using System.Xml.Linq;
using ActorGeo.Cli.Commands;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Tests.Analyses;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Reports;

/// <summary>What a new reader must find in a report: names, the answer, and marks that mean what they seem to.</summary>
public class FirstReadingTests : GeostatisticsJobs
{
    private const string Split = "{formula: io ~ 1, classes: [2]}";

    [Fact]
    public void Explore_takes_an_id_as_a_name_and_draws_stations_as_marks()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 25)
            .Select(i => $"{700 + 3 * i},Well {i},{i % 5},{i / 5},{(i == 12 ? 900 : 10 + i % 3)}");
        Files.Write("wells.csv", $"ID,name,x,y,z\n{string.Join('\n', rows)}");
        Results results = Run("kind: explore\ndata: {file: wells.csv, crs: none}");
        Results.Row suspect = Assert.Single(results.Rows("suspects.csv"));

        Assert.Equal(["x", "y", "z"], results.Rows("summary.csv").Select(row => row.Text("variable")));
        Assert.Equal(("736", "Well 12"), (suspect.Text("id"), suspect.Text("name")));
        Assert.Contains("<td>Well 12 (row 13)</td>", Page(results));
        Assert.DoesNotContain("<image", File.ReadAllText(results["figures/z-quartiles.svg"]));
    }

    [Theory]
    [InlineData(3, false, 0)]
    [InlineData(100, true, 0.1)]
    public void A_shared_scale_is_logarithmic_only_if_the_peaks_are_unlike(double peak, bool isLogarithmic, double low)
    {
        ColourScale scale = ColourScale.Shared(Palette.Values, [[0, 1], [0, 0], [0, peak]], null);

        Assert.Equal((isLogarithmic, new Interval(low, peak)), (scale.IsLogarithmic, scale.Span));
    }

    [Fact]
    public void Only_extrapolated_cells_are_hatched_and_their_veil_is_a_pure_grey()
    {
        var grid = new Grid(0, 1, 1, 1, 2, 1);
        MapImage image = MapImage.OfCells(new(new(0, 2), new(0, 1)), grid.CellAt, grid);
        Figure map = new MapDrawer(new(), image, isExtrapolated: [false, true]).Continuous("z", [1, 2], Palette.Values);
        string hatching = (string)
            XDocument.Parse(map.Svg).Descendants().First(element => (string)element.Attribute("stroke") == Veil.HatchColour).Attribute("d");
        double[] starts = [.. hatching.Split('M')[1..].Select(stroke => double.Parse(stroke.Split(' ')[0], null))];

        Assert.InRange(starts.Min(), map.Frame.X(1) - 0.1, map.Frame.X(1) + 1.1);
        Assert.All(Palette.Values.Steps(9), colour => Assert.Equal(0, Veil.Over(colour) % 0x010101));
    }

    [Fact]
    public void The_headline_of_intensities_gives_every_level_and_a_window_of_land_is_warned_of()
    {
        Files.Edit("stations.csv", (row, cells) => [.. cells, row == 0 ? "kind" : row <= 10 ? "a" : "b"]);
        Results results = Run($"kind: intensity\ndata: {{{Utm}}}\nwindow: land\nby: kind\nbandwidth: 9000\ntargets: {{cell: 8000}}");

        Assert.Matches(@"is 0\.00\d+ for kind b and 0\.00\d+ for kind a\.", Headline(results));
        Assert.Contains("may not be the region that was surveyed", results.Warnings);
    }

    [Fact]
    public void Polygons_take_their_names_from_an_attribute_and_are_listed_with_their_results()
    {
        Results results = Run(Geo($"{Given}block: {{polygons: regions.geojson, name: region}}\nvalidate: none", responses: Split));
        Results.Row row = results.Rows("predictions.csv").Single(one => one.Text("name") == "Troodos");
        string median = Display.Number(row["q500"]);

        Assert.Contains($"<td>Troodos</td><td class=\"number\">{median} ({Display.Number(row["q025"])} to", Page(results));
        Assert.DoesNotContain("<td>below 2</td><td>below 2</td>", Page(results));
        Assert.DoesNotContain("have no names", results.Warnings);
        AssertRefused(Geo($"{Given}block: {{polygons: regions.geojson, name: regoin}}", responses: Split), "Did you mean 'region'?");
    }

    [Fact]
    public void Zones_lead_with_their_means_and_the_headline_of_variants_has_the_maps_answer()
    {
        Results results = Run(
            Geo(
                $"{Given}targets: grid775.csv\nzones: {{file: regions.geojson, realisations: 20}}\nvariants: {{a: {{}}}}",
                responses: Split
            )
        );
        double least = results.Rows("zones.csv").Where(row => row.Text("quantity") == "mean").Min(row => row["mean"]);

        Assert.Matches("“a” predicts best.*the most probable class is", Headline(results));
        Assert.Contains($"<span class=\"lead\">The mean of io runs from {Display.Number(least)} (", Page(results));
        Assert.Contains("Set 'zones.name' to one of: region", results.Warnings);
    }

    [Theory]
    [InlineData("x=x", 1)]
    [InlineData("crs=EPSG:32636", 0)]
    [InlineData("crs=none", 0)]
    public void Init_warns_only_if_nothing_gives_the_system(string key, int warnings) =>
        Assert.Equal(warnings, InitCommand.Write("krige", Files["stations.csv"], Files["first.yaml"], [key], force: false).Length);

    private static string Headline(Results results) => results.Record.GetProperty("headline").GetString();

    private static string Page(Results results) => File.ReadAllText(results["report.html"]);
}
