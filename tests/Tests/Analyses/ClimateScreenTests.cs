using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Tests.Analyses;

public class ClimateScreenTests : CyprusJobs
{
    private const string Normals = "climate/normals.csv";

    public ClimateScreenTests() => Files.CopyExamples();

    [Theory]
    [InlineData("p03", 10, "precipitation of March (p03)", 58)]
    [InlineData("p01", 0.1, "precipitation of January (p01)", 58)]
    [InlineData("t07", 0.1, "mean temperature of July (t07)", 58)]
    [InlineData("t12", -1, "mean temperature of December (t12)", 58)]
    [InlineData("p03", 10, "precipitation of March (p03)", 2)]
    [InlineData("t07", 0.1, "mean temperature of July (t07)", 1)]
    public void A_wrong_month_is_named_once(string column, double factor, string named, int stations)
    {
        Files.Edit(Normals, (row, cells) => row <= stations ? cells : null);
        Assert.Empty(Outliers(Normals));

        Multiply(factor, column);
        Assert.StartsWith($"{Normals}, row 1: the {named} at Simulated 01 is an outlier", Assert.Single(Outliers(Normals)));
    }

    [Fact]
    public void A_station_in_tenths_of_a_millimetre_is_named_and_one_twice_as_wet_is_not()
    {
        string[] months = [.. Enumerable.Range(1, 12).Select(month => $"p{month:00}")];
        Multiply(2, months);
        Assert.Empty(Outliers(Normals));

        Multiply(5, months);
        Assert.Contains("row 1: the annual precipitation", Assert.Single(Outliers(Normals)));
    }

    [Fact]
    public void An_altitude_in_feet_does_not_suit_its_temperature()
    {
        Multiply(3.28, "altitude");
        Assert.Contains("row 1: the annual temperature", Assert.Single(Outliers(Normals)));
    }

    /// <summary>Over 30 years, neither slip moves its normal enough to show there.</summary>
    [Theory]
    [InlineData(1, 1, null)]
    [InlineData(0.1, 1, "mean temperature of July")]
    [InlineData(1, 10, "precipitation of July")]
    public void A_wrong_year_of_a_series_is_named_by_its_own_row(double temperatureFactor, double rainFactor, string named)
    {
        const int Wrong = 126;
        var random = new RandomStream(5);
        string Row(int i)
        {
            double t = 15 - 8 * double.CosPi(i % 12 / 6.0) + 1.5 * random.Normal();
            double p = i == Wrong ? 80 * rainFactor : 60 * Math.Exp(0.5 * random.Normal());
            return $"A,500000,3860000,10,{1991 + i / 12},{i % 12 + 1},{(i == Wrong ? t * temperatureFactor : t)},{p}\n";
        }

        Files.Write("series.csv", "station,x,y,altitude,year,month,t,p\n" + string.Concat(Enumerable.Range(0, 360).Select(Row)));
        string[] outliers = Outliers("series.csv");

        Assert.Equal(named is null ? 0 : 1, outliers.Length);
        Assert.All(outliers, outlier => Assert.Contains($"row {Wrong + 1}: the {named}", outlier));
    }

    [Fact]
    public void Indices_are_not_warned_of_distances() =>
        Assert.DoesNotContain("Distances", Run($"kind: indices\ndata: {{file: {Normals}, crs: 'EPSG:3857'}}").Warnings);

    private string[] Outliers(string file) =>
        [.. Run($"kind: indices\ndata: {{file: {file}, crs: 'EPSG:32636'}}").Warnings.Split('\n').Where(line => line.Contains("outlier"))];

    private void Multiply(double factor, params string[] columns)
    {
        string[] headers = File.ReadLines(Files[Normals]).First().Split(',');
        string Changed(string cell, int column) => columns.Contains(headers[column]) ? $"{factor * double.Parse(cell, null)}" : cell;
        Files.Edit(Normals, (row, cells) => row == 1 ? [.. cells.Select(Changed)] : cells);
    }
}
