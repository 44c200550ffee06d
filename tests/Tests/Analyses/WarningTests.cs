using ActorGeo.Contracts;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Maps that would be quietly wrong get a warning, and their nearest sound neighbours get none.</summary>
public class WarningTests : GeostatisticsJobs
{
    private const string Quick = "mcmc: {chains: 1, warmup: 50, draws: 10}\nvalidate: none\n";

    public static TheoryData<string> MeasuredKinds =>
        [$"kind: variogram\n{Given}", $"kind: krige\n{Given}", $"kind: simulate\n{Given}{Few}realisations: 2\n", $"kind: bayes\n{Quick}"];

    [Theory]
    [MemberData(nameof(MeasuredKinds))]
    public void Every_kind_of_measurements_names_a_stray_an_outlier_and_a_wild_covariate(string kind)
    {
        string job = $"{kind}data: {{{Utm}}}\nresponses: [ic ~ altitude]";
        Assert.DoesNotMatch("stray|outlier", Run(job).Warnings);

        Multiply(row: 7, "y", 0.1);
        Multiply(row: 20, "ic", 10);
        Multiply(row: 1, "altitude", 100);
        string warnings = Run(job).Warnings;

        Assert.Contains("stations.csv, Asprokr. Dam (row 7): stray coordinates", warnings);
        Assert.Contains("(row 20): ic is an outlier", warnings);
        Assert.Contains("stations.csv, Agros (row 1): altitude is an outlier", warnings);
    }

    [Theory]
    [InlineData("csr\nsimulations: 0")]
    [InlineData("envelope\nsimulations: 0")]
    [InlineData("intensity\nbandwidth: 1e5")]
    public void Events_without_a_window_name_a_stray(string kind)
    {
        Multiply(row: 7, "x", 10);
        Assert.Contains("(row 7): stray coordinates", Run($"kind: {kind}\ndata: {{{Utm}}}").Warnings);
    }

    [Fact]
    public void Strays_that_keep_each_other_company_are_named_too()
    {
        Array.ForEach([3, 4, 5, 6, 7, 8, 9, 10], row => Multiply(row, "y", 0.1));
        string warnings = Run($"kind: variogram\n{Given}data: {{{Utm}}}\nresponses: [ic ~ 1]").Warnings;
        Assert.Matches(@"stations.csv, Akhna \(row 3\), Akradhes \(row 4\), Akrotiri R. \(row 5\).*: stray coordinates", warnings);
    }

    [Fact]
    public void A_refusal_comes_with_the_warning_that_explains_it()
    {
        Multiply(row: 7, "x", 1000);
        string job = $"kind: krige\n{Given}data: {{{Utm}}}\nresponses: [ic ~ 1]\ntargets: {{cell: 100}}";
        string message = Assert.Throws<InputException>(() => Run(job)).Message;
        Assert.Matches(@"(?s)Use larger cells.*\(row 7\): stray coordinates", message);
    }

    [Fact]
    public void A_summit_is_no_outlier_once_the_formula_has_its_altitude()
    {
        var random = new RandomStream(3);
        IEnumerable<string> rows = Enumerable
            .Range(0, 49)
            .Select(i => (X: i % 7, Y: i / 7, Altitude: i == 24 ? 2000 : 500 * random.Uniform()))
            .Select(at => $"{at.X},{at.Y},{at.Altitude},{20 - 0.0065 * at.Altitude + 0.2 * random.Normal()}\n");
        Files.Write("summit.csv", "x,y,altitude,t\n" + string.Concat(rows));
        string Warnings(string formula) => Run(Geo(Given, responses: formula, data: "file: summit.csv, crs: none")).Warnings;

        Assert.Contains("row 25: t is an outlier", Warnings("t ~ 1"));
        Assert.DoesNotContain("outlier", Warnings("t ~ altitude"));
    }

    [Fact]
    public void Two_wrong_values_side_by_side_are_both_named()
    {
        string data = Table(Enumerable.Range(0, 49).Select(i => (i % 7 * 1.0, i / 7 * 1.0, i is 23 or 24 ? 120 : 12 + Math.Sin(i))));
        Assert.Contains("rows 24, 25: z is an outlier", Run(Geo(Given, "variogram", "z ~ 1", data)).Warnings);
    }

    [Theory]
    [InlineData("Huso", "29", "30", true)]
    [InlineData("zone", "29T", "30T", true)]
    [InlineData("zone", "30S", "30T", false)]
    [InlineData("zone", "1", "2", false)]
    public void Rows_of_several_UTM_zones_are_warned_of(string header, string first, string second, bool warns)
    {
        Files.Edit("stations.csv", (row, cells) => [.. cells, row == 0 ? header : (row % 2 == 0 ? first : second)]);
        Assert.Equal(warns, Run($"kind: explore\ndata: {{{Utm}}}").Warnings.Contains("names the UTM zones 29, 30"));
    }

    [Fact]
    public void Many_rows_are_screened_in_a_stage_of_their_own()
    {
        var random = new RandomStream(4);
        string data = Table(
            Enumerable.Range(0, 12_000).Select(i => (i % 120 * 1.0, i / 120 * 1.0, random.Normal() + (i == 5000 ? 30 : 0)))
        );
        Results results = Run(Geo(Given + "bins: {cutoff: 5}", "variogram", "z ~ x", data));

        Assert.Contains("made.csv, row 5001: z is an outlier", results.Warnings);
        Assert.True(results.Record.GetProperty("seconds").TryGetProperty("Screening", out _));
    }

    [Theory]
    [MemberData(nameof(MeasuredKinds))]
    public void Negative_predictions_of_data_that_never_are_and_empty_means_are_counted(string kind)
    {
        Files.Write("few.csv", "x,y,altitude\n500000,3860000,600\n540000,3890000,-2000\n");
        string Warnings(string formula) =>
            Run(
                $"{kind}{(kind.Contains("simulate") || kind.Contains("variogram") ? "" : Few)}data: {{{Utm}}}\nresponses: ['{formula}']"
            ).Warnings;
        bool maps = !kind.Contains("variogram");

        Assert.Equal(
            maps,
            Warnings("io ~ altitude").Contains("io is never negative in the data, but the prediction is below zero at 1 of the 2")
        );
        Assert.DoesNotContain("never negative", Warnings("sqrt(io) ~ altitude"));
        Assert.Equal(maps, Warnings("boxcox(io, -0.5) ~ 1").Contains("io: the mean and sd are left empty at 2 of the 2"));
    }

    [Theory]
    [InlineData($"kind: bayes\n{Quick}responses: [io ~ 1, ic ~ 1]", "bioclimates")]
    [InlineData($"kind: krige\n{Given}responses: [{{formula: itc ~ 1, classes: thermotype}}]", "thermotypes")]
    [InlineData($"kind: krige\n{Given}responses: [{{formula: io ~ 1, classes: ombrotype}}]", null)]
    public void Mediterranean_classes_name_the_stations_with_wet_summers(string kind, string mapped)
    {
        Files.CopyExamples();
        string job = $"{kind}\n{Few}data: {{file: climate/normals.csv, crs: 'EPSG:32636'}}";
        Assert.DoesNotContain("Mediterranean", Run(job).Warnings);

        string[] headers = File.ReadLines(Files["climate/normals.csv"]).First().Split(',');
        Array.ForEach(["p06", "p07", "p08"], month => Files.SetCell("climate/normals.csv", 4, Array.IndexOf(headers, month), "120"));
        string warnings = Run(job).Warnings;

        Assert.Equal(mapped is not null, warnings.Contains($"The {mapped} that are mapped are the Mediterranean ones"));
        Assert.Equal(mapped is not null, warnings.Contains("1 temperate (row 4)"));
    }

    [Theory]
    [InlineData(10, "", null)]
    [InlineData(70, "", null)]
    [InlineData(70, "targets: {cell: 2000000}\nblock: {radius: 1000}", "No flat map of so large a region is true")]
    [InlineData(2, "crs: 'EPSG:32631'", null)]
    [InlineData(2, "crs: 'EPSG:32635'", "Set 'crs' to a system that fits the region")]
    public void A_projection_that_distorts_the_distances_is_named(double halfWidth, string crs, string remedy)
    {
        IEnumerable<(double, double, double)> rows = Enumerable
            .Range(0, 25)
            .Select(i => (3 + halfWidth * (i % 5 - 2) / 2, halfWidth * (i / 5 - 2) / 2, Math.Sin(i)));
        string warnings = Run(Geo(Given + crs, responses: "z ~ 1", data: Table(rows, "EPSG:4326"))).Warnings;

        Assert.Equal(remedy is not null, warnings.Contains("distorts distances"));
        Assert.Contains(remedy ?? "", warnings);
    }

    /// <summary>The scale of a transverse Mercator on the equator is k₀ cosh(x / k₀a), to within the ellipsoid's flattening.</summary>
    [Theory]
    [InlineData(0, 0.0004)]
    [InlineData(1_000_000, 0.01192)]
    public void The_scale_error_of_a_UTM_zone_is_the_textbook_one(double fromMeridian, double error) =>
        Assert.Equal(
            error,
            Tissot.ScaleError(CoordinateSystem.FromEpsg(32631).To(CoordinateSystem.LonLat), new(500_000 + fromMeridian, 1000)),
            error / 50
        );

    [Theory]
    [InlineData("krige", Given)]
    [InlineData("bayes", "mcmc: {chains: 1, warmup: 100, draws: 50}\n")]
    public void Intervals_that_miss_the_held_out_values_are_warned_of(string kind, string keys)
    {
        File.Copy(Files["stations.csv"], Files["held.csv"]);
        string Warnings() => Run(Geo(keys + "validate: {file: held.csv}", kind)).Warnings;
        Assert.DoesNotContain("understates the uncertainty", Warnings());

        Files.Edit("held.csv", (row, cells) => row % 2 == 0 ? cells : [.. cells[..4], "50", .. cells[5..]]);
        Assert.Contains("only 50% of the values of io lie within their 95% interval", Warnings());
    }

    [Fact]
    public void A_polygons_probability_is_said_to_be_that_of_its_mean()
    {
        string Report(string where) =>
            File.ReadAllText(Run(Geo(Given + where, responses: "{formula: io ~ 1, classes: [2]}"))["report.html"]);

        Assert.Contains("the mean over a whole block or polygon", Report("block: {polygons: coast.geojson}"));
        Assert.DoesNotContain("the mean over a whole block or polygon", Report(Few));
    }

    private void Multiply(int row, string column, double factor)
    {
        int place = Array.IndexOf(File.ReadLines(Files["stations.csv"]).First().Split(','), column);
        string cell = File.ReadAllLines(Files["stations.csv"])[row].Split(',')[place];
        Files.SetCell("stations.csv", row, place, $"{factor * double.Parse(cell, null)}");
    }
}
