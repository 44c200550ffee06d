namespace ActorGeo.Tests.Analyses;

/// <summary>Small jobs of the classical kinds on the example's data.</summary>
public abstract class GeostatisticsJobs : CyprusJobs
{
    private protected const string Given = "model: [{family: nugget, sill: 0.003}, {family: exponential, sill: 0.04, range: 40000}]\n",
        Few = "targets: few.csv\n";

    private protected static string Geo(string more, string kind = "krige", string responses = "log(io) ~ altitude", string data = Utm) =>
        $"kind: {kind}\ndata: {{{data}}}\nresponses: [{responses}]\n{more}";

    /// <summary>Writes a table of x, y and z.</summary>
    private protected string Table(IEnumerable<(double X, double Y, double Z)> rows, string crs = "none")
    {
        Files.Write("made.csv", "x,y,z\n" + string.Concat(rows.Select(row => FormattableString.Invariant($"{row.X},{row.Y},{row.Z}\n"))));
        return $"file: made.csv, crs: '{crs}'";
    }
}
