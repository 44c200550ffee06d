using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Small jobs on a scratch copy of the example's data.</summary>
public abstract class CyprusJobs : IDisposable
{
    private protected const string Utm = "file: stations.csv, crs: 'EPSG:32636'",
        Io = "{formula: log(io) ~ altitude, classes: ombrotype}";
    private protected const string Joint = Io + ", {formula: ic ~ altitude, classes: continentality}";

    private protected CyprusJobs() => Files.Write("few.csv", "x,y,altitude\n500000,3860000,600\n540000,3890000,150\n470000,3850000,300\n");

    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Job(string responses = Io, string more = "", string data = Utm, int draws = 100) =>
        $"kind: bayes\ndata: {{{data}}}\nresponses: [{responses}]\nmcmc: {{chains: 2, warmup: 400, draws: {draws}}}\n{more}";

    private protected Results Run(string job) => Results.Run(Files, job);

    private protected void AssertRefused(string job, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => new AnalysisCatalog().Open(JobPacker.Pack(Files.Write("test.yaml", job)))).Message
        );
}
