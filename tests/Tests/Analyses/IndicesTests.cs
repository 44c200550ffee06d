using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class IndicesTests : CyprusJobs
{
    private static readonly double[] Mean = [-2, 0, 4, 8, 12, 18, 22, 20, 16, 10, 6, 2],
        Rain = [50, 40, 60, 50, 40, 20, 10, 11, 30, 60, 70, 62];

    private static readonly string Normals = Path.Combine(Scratch.Example, "..", "climate", "normals.csv");

    /// <summary>By hand: the ten months above zero sum to 118 °C and 413 mm; C is 15 + 15 × 3.</summary>
    [Theory]
    [InlineData(40, 0, 116.6667)]
    [InlineData(-40, 6, 116.6667)]
    [InlineData(20, 0, 56.6667)]
    public void Indices_match_a_calculation_by_hand_in_either_hemisphere(double latitude, int later, double itc)
    {
        double[] Moved(double[] months, double by = 0) => [.. months[later..].Concat(months[..later]).Select(value => value + by)];
        var climate = new MonthlyClimate(Moved(Mean), Moved(Rain), Moved(Mean, -5), Moved(Mean, 5), latitude);

        Assert.Equal(
            [3.5, 24, 56.6667, itc, 1180, 0.5, 0.6833, 1.125],
            MonthlyClimate.Indices.Values.Select(index => Math.Round(index(climate), 4))
        );
    }

    [Fact]
    public void A_shift_brings_frozen_months_into_Tp()
    {
        MonthlyClimate shifted = new MonthlyClimate(Mean, Rain, null, null, 40).Shifted(new(2, 0.9));

        Assert.Equal(
            [1400, 24, Math.Round(0.9 * 453 / 140, 6), 116.666667],
            new[] { shifted.Tp, shifted.Ic, shifted.Io, shifted.It }.Select(value => Math.Round(value, 6))
        );
    }

    /// <summary>The year is a sine wave, and rain is constant within June to August and within the other months.</summary>
    [Theory]
    [InlineData(5, 0, 27, 2, 200, 200, "Tropical pluvial infratropical humid")]
    [InlineData(12, 0, 26, 4, 400, 40, "Tropical pluviseasonal infratropical subhumid")]
    [InlineData(30, 0, 22, 16, 120, 10, "Tropical xeric thermotropical semiarid")]
    [InlineData(30, 0, 22, 16, 0, 20, "Mediterranean desertic-oceanic inframediterranean arid")]
    [InlineData(38, 0, 17, 16, 5, 60, "Mediterranean pluviseasonal-oceanic thermomediterranean dry")]
    [InlineData(38, 900, 13, 24, 6, 34, "Mediterranean xeric-continental mesomediterranean dry")]
    [InlineData(43, 0, 14, 10, 36, 130, "Temperate hyperoceanic thermotemperate humid")]
    [InlineData(43, 0, 14, 10, 22, 130, "Mediterranean pluviseasonal-oceanic mesomediterranean humid")]
    [InlineData(46, 2500, -1, 16, 120, 100, "Temperate oceanic cryorotemperate hyperhumid")]
    [InlineData(62, 100, 0, 32, 70, 40, "Boreal continental mesoboreal subhumid")]
    [InlineData(75, 0, -10, 28, 30, 20, "Polar continental suprapolar humid")]
    [InlineData(80, 0, -30, 30, 10, 10, "Polar continental gelid ")]
    public void The_key_reaches_each_macrobioclimate(
        double latitude,
        double altitude,
        double t,
        double ic,
        double summer,
        double rest,
        string expected
    )
    {
        int[] months = [.. Enumerable.Range(0, 12)];
        double[] mean = [.. months.Select(month => t - ic / 2 * double.CosPi(month / 6.0))];
        var climate = new MonthlyClimate(
            mean,
            [.. months.Select(month => month is >= 5 and <= 7 ? summer : rest)],
            [.. mean.Select(v => v - 5)],
            [.. mean.Select(v => v + 5)],
            latitude
        );
        var found = Diagnosis.Of(climate, altitude, 0);

        Assert.Equal(expected, $"{found.Macrobioclimate} {found.Bioclimate} {found.Thermotype.Name} {found.Ombrotype?.Name}");
    }

    [Theory]
    [InlineData(2, 21, "xeric-oceanic")]
    [InlineData(2.1, 21, "pluviseasonal-oceanic")]
    [InlineData(2.2, 21.1, "xeric-continental")]
    [InlineData(1, 30, "xeric-continental")]
    [InlineData(0.1, 10, "desertic-oceanic")]
    [InlineData(0.09, 10, "hyperdesertic-oceanic")]
    public void Mediterranean_bioclimates_hold_the_right_bounds(double io, double ic, string name) =>
        Assert.Equal(name, MediterraneanBioclimate.Of(io, ic).Name);

    [Fact]
    public void A_long_series_gives_the_indices_of_its_means_and_a_name_stays_text()
    {
        IEnumerable<string> Rows(string name, int years) =>
            from year in Enumerable.Range(0, years)
            from month in Enumerable.Range(0, 12)
            select $"{name};-3;40;700;{1991 + year}-{month + 1};{Mean[month] + (year % 2 == 0 ? 1 : -1)};{Rain[month]}\n";
        Files.Write("long.csv", "Estación;lon;lat;altitud;fecha;tmed;prec\n" + string.Concat([.. Rows("=<script>", 30), .. Rows("B", 4)]));
        Results results = Run("kind: indices\ndata: long.csv");

        Assert.Equal(
            ["1 '=<script> 3.5 1180 30 upper-supramediterranean", "361 B 3.5 1180 4 upper-supramediterranean"],
            results
                .Rows("indices.csv")
                .Select(row =>
                    $"{row["point"]} {row.Text("station")} {row["io"]} {row["tp"]} {row["years"]} {row.Text("thermotype_horizon")}"
                )
        );
        Assert.Equal(22, results.Rows("normals.csv")[1]["t07"]);
        Assert.Contains("fewer than 25 years of data at B (4).", results.Warnings);

        // The page's own is the only one.
        Assert.Equal(1, File.ReadAllText(results["report.html"]).AsSpan().Count("<script>"));
        Assert.DoesNotContain("<script>", File.ReadAllText(results["figures/diagram-of-script.svg"]));
        File.AppendAllText(Files["long.csv"], Rows("B", 1).First());
        AssertRefused("kind: indices\ndata: long.csv", "row 409 (line 410) repeats the station, year and month of row 361");
    }

    /// <summary>With no rain in July, the ten months above zero have 403 mm and 118 °C.</summary>
    [Theory]
    [InlineData("Ip", 403)]
    [InlineData("T", 403)]
    [InlineData("<0,1", 403)]
    [InlineData("<4", 405)]
    public void A_trace_of_rain_is_none_in_a_series_with_dates(string trace, double rain)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 12)
            .Select(month => $"A;-3;40;700;15/{month + 1}/2010;{Mean[month]};{(month == 6 ? trace : Rain[month])}\n");
        Files.Write("long.csv", "Estación;lon;lat;altitud;fecha;T.Med.;Prec.total\n" + string.Concat(rows));
        Results results = Run("kind: indices\ndata: {file: long.csv, below_detection: half}");

        Assert.Equal(rain / 118, results.Rows("indices.csv")[0]["io"], 1e-9);
    }

    /// <summary>In the south, Ios2 is of December and February here: 102 mm over 8 °C. In the north it would be below 1.</summary>
    [Fact]
    public void Normals_under_two_rows_of_header_heed_its_hemisphere_and_a_trace()
    {
        string months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec";
        string gap = new(',', 12);
        string values = string.Join(',', [.. Mean.Select(t => $"{t + 3}"), .. Rain.Select(p => p == 10 ? "tr" : $"{p}")]);
        Files.Write(
            "normals.csv",
            $"Station,Lat (S),Lon (W),Temperature (°C){gap}Rain (mm){gap[1..]}\n,,,{months},{months}\n"
                + $"A,33.4,70.7,{values}\nB,34,71,{values}\n"
        );
        Results.Row station = Run("kind: indices\ndata: normals.csv").Rows("indices.csv")[0];

        Assert.Equal((-70.7, -33.4, 102 / 8.0, 493), (station["lon"], station["lat"], station["ios2"], station["annual_p"]));
    }

    [Fact]
    public void A_formula_computes_what_the_example_tabulates()
    {
        Results example = Results.RunFile(Path.Combine(Path.GetDirectoryName(Normals), "indices.yaml"), Files["example"]);
        byte[] Kriged(string file) =>
            File.ReadAllBytes(
                Run($"kind: krige\ndata: {{file: '{file}', crs: 'EPSG:32636'}}\nresponses: [log(io) ~ itc]\nmodel: exponential")[
                    "validation.csv"
                ]
            );

        Assert.Equal(("", 58), (example.Warnings, Directory.GetFiles(example["figures"], "diagram-*").Length));
        Assert.Equal(Kriged(example["indices.csv"]), Kriged(Normals));
    }

    [Theory]
    [InlineData(3, 5, "88", Utm, "row 3 (line 4): 88 in column 't02' is not a monthly temperature")]
    [InlineData(3, 16, "-99", Utm, "list it under 'data.missing'")]
    [InlineData(3, 28, "40", Utm, "in month 1 the minimum temperature is above the maximum")]
    [InlineData(0, 20, "may", Utm, "has 0 columns for 'p05'")]
    [InlineData(1, 0, "A", "file: stations.csv", "give 'data.latitude'")]
    public void Monthly_data_at_fault_is_refused(int row, int column, string text, string data, string message)
    {
        File.Copy(Normals, Files["stations.csv"], overwrite: true);
        Files.SetCell("stations.csv", row, column, text);
        AssertRefused($"kind: indices\ndata: {{{data}}}", message);
    }
}
