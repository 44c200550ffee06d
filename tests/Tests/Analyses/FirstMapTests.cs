using System.Buffers.Binary;
using System.Xml.Linq;
using ActorGeo.Analyses.Starting;
using ActorGeo.Cli.Commands;
using ActorGeo.Contracts;
using ActorGeo.Tests.Support;
using SkiaSharp;

namespace ActorGeo.Tests.Analyses;

/// <summary>Windows without a file, extrapolation, names, and the keys of the figures.</summary>
public class FirstMapTests : GeostatisticsJobs
{
    private const string Dry = "{formula: log(io) ~ altitude, classes: {breaks: [2], names: [low, high]}}";

    /// <summary>The island has 9,251 km², and its eastern cape lies 35 km beyond the last station.</summary>
    [Fact]
    public void Land_is_the_whole_island_and_the_hull_holds_every_station()
    {
        Results.Row Total(string window) =>
            Run(Geo($"{Given}window: {window}\ntargets: {{cell: 1000}}\nzones: {{realisations: 20}}\nvalidate: none", responses: "io ~ 1"))
                .Rows("zones.csv")[0];

        Assert.Equal(9251, Total("land")["targets"], 60.0);
        Assert.Equal(58, Run($"kind: intensity\ndata: {{{Utm}}}\nwindow: hull\nbandwidth: 9000").Rows("points.csv").Count);
        AssertRefused(Geo("window: land", data: "file: stations.csv"), "'land' needs coordinates in a known system");
        AssertRefused("kind: pattern\nwindow: hull\nprocess: {family: poisson, lambda: 1}", "needs several sites");
    }

    [Fact]
    public void Far_or_unusual_places_keep_their_results_but_leave_the_headline_and_the_colour_scale()
    {
        Files.Write(
            "few.csv",
            "name,x,y,altitude\nnear,501000,3863000,900\n=far,700000,3863000,100\nhigh,501000,3864000,2600\nnone,501000,3865000,\n"
                + "low,520000,3890000,150\n"
        );
        Results results = Run(Geo($"{Given}{Few}", responses: Dry));
        string Flags(Results.Row row) => row.Text("extrapolated") + row.Text("far_from_data") + row.Text("outside_covariates");
        List<Results.Row> predictions = results.Rows("predictions.csv");

        Assert.Equal(["000", "110", "101", "", "000"], results.Rows("extrapolation.csv").Select(Flags));
        Assert.Equal(["near", "'=far", "high", "none", "low"], predictions.Select(row => row.Text("name")));
        Assert.Contains(
            "Of the 2 points within reach of the data, the most probable class is “low” at 50%",
            results.Record.GetProperty("headline").GetString()
        );
        Assert.Contains("none (row 4)", results.Record.GetProperty("warnings").GetRawText());
        Assert.InRange(predictions[2]["q500"], 8, 100);
        Assert.InRange(Ticks(results, "io-median").Max(), 3, predictions[0]["q500"]);
    }

    [Fact]
    public void Validation_says_where_each_row_is_and_whether_its_errors_are_as_stated()
    {
        Results results = Run(Geo(Given));
        List<Results.Row> rows = results.Rows("validation.csv");

        Assert.Equal(("Agros", 501522, 3863802), (rows[0].Text("name"), rows[0]["x"], rows[0]["y"]));
        Assert.Equal(rows.Average(row => row["predicted"] - row["observed"]), results.Score("io", "mean_error"), 1e-12);
        Assert.Equal(
            Math.Sqrt(rows.Average(row => Math.Pow((row["predicted"] - row["observed"]) / row["sd"], 2))),
            results.Score("io", "rms_standardised_error"),
            1e-12
        );
    }

    [Fact]
    public void The_keys_set_a_maps_scale_words_and_colours_and_its_PNG_shows_the_same_at_print_size()
    {
        const string Figures =
            "figures: {palette: greys, limits: {io: [1, 3]}, labels: {io: 'Io <&>'}, titles: false, png: true, width: 127, dpi: 100}";
        Results results = Run(Geo($"{Given}targets: grid775.csv\nvalidate: none\n{Figures}", responses: "io ~ altitude"));
        string[] texts =
        [
            .. XDocument.Load(results["figures/io-median.svg"]).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value),
        ];
        byte[] png = File.ReadAllBytes(results["figures/io-median.png"]);
        using SKBitmap image = SKBitmap.Decode(png);

        Assert.Equal([1, 1.5, 2, 2.5, 3], Ticks(results, "io-median"));
        Assert.Contains("Io <&>", texts);
        Assert.DoesNotContain("io: median", texts);
        Assert.Equal((500, 3937), (image.Width, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4))));

        // The Troodos are above the scale, and a tenth of the island. The sea is blue.
        Assert.InRange(image.Pixels.Count(pixel => pixel == new SKColor(0x11, 0x11, 0x11)), 3000, 12_000);
        Assert.InRange(image.Pixels.Count(pixel => pixel == new SKColor(0xe3, 0xed, 0xf3)), 60_000, 110_000);
        AssertRefused(Geo($"{Few}figures: {{limits: {{ic: [1, 3]}}}}"), "does not map 'ic'");
        AssertRefused(Geo($"{Few}figures: {{limits: {{io: [3, 1]}}}}"), "with the first below the second");
    }

    [Fact]
    public void The_levels_of_by_share_one_colour_scale()
    {
        var random = new Random(1);
        IEnumerable<string> events = Enumerable
            .Range(0, 1100)
            .Select(i => $"{1000 * random.NextDouble()},{1000 * random.NextDouble()},{(i < 100 ? "few" : "many")}\n");
        Files.Write("events.csv", "x,y,kind\n" + string.Concat(events));
        Results results = Run("kind: intensity\ndata: events.csv\nwindow: hull\nby: kind\nbandwidth: 200\nper: 10000");
        string[] maps = [.. Directory.GetFiles(results["figures"], "*per-10-000*").Select(Path.GetFileNameWithoutExtension)];

        Assert.Equal(2, maps.Length);
        Assert.All(maps, map => Assert.InRange(Ticks(results, map).Max(), 10, 14));
    }

    [Theory]
    [InlineData("krige", null, null, null, "window: land|\"log(io) ~ 1\"|classes: ombrotype|{cell: 500}")]
    [InlineData("krige", "it", "hull", "2000", "window: \"hull\"|\"it ~ 1\"|classes: [|{cell: 2000}")]
    [InlineData(
        "bayes",
        "ic",
        "coast.geojson",
        "altitude_1km.tif",
        "window: \"coast.geojson\"|\"ic ~ altitude\"|{\"altitude\": \"altitude_1km.tif\"}"
    )]
    [InlineData("krige", "sqrt(io) ~ altitude", null, "grid775.csv", "# window|\"sqrt(io) ~ altitude\"|ombrotype|{file: \"grid775.csv\"}")]
    [InlineData("intensity", null, null, null, "window: hull|per: 1000000 ")]
    public void Init_proposes_what_suits_the_data_and_takes_what_it_is_told(
        string kind,
        string response,
        string window,
        string targets,
        string parts
    )
    {
        string Path(string name) => name?.Contains('.') == true ? Files[name] : name;
        InitCommand.Write(
            kind,
            Files["stations.csv"],
            Files["first.yaml"],
            ["crs=EPSG:32636"],
            force: false,
            new(response, Path(window), Path(targets))
        );

        Assert.All(parts.Split('|'), part => Assert.Contains(part, File.ReadAllText(Files["first.yaml"])));
        Assert.NotEmpty(new ActorGeo.Analyses.AnalysisCatalog().Open(ActorGeo.Client.JobPacker.Pack(Files["first.yaml"])).Description);
    }

    [Fact]
    public void Init_refuses_a_response_that_is_not_there_and_an_option_that_its_kind_lacks()
    {
        string Refusal(string kind, StarterChoices choices) =>
            Assert
                .Throws<InputException>(() =>
                    InitCommand.Write(kind, Files["stations.csv"], Files["first.yaml"], [], force: false, choices)
                )
                .Message;

        Assert.Contains("no column 'rain'", Refusal("krige", new("rain")));
        Assert.Contains("has no response", Refusal("intensity", new("io")));
        Assert.Contains("nowhere.shp does not exist", Refusal("krige", new(Window: "nowhere.shp")));
    }

    private static double[] Ticks(Results results, string figure) =>
        [
            .. XDocument
                .Load(results[$"figures/{figure}.svg"])
                .Descendants()
                .Single(element => (string)element.Attribute("class") == "legend")
                .Descendants()
                .Where(element => (string)element.Attribute("text-anchor") == "middle")
                .Select(text => double.Parse(text.Value, null)),
        ];
}
