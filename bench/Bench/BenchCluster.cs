using System.Diagnostics;
using ActorGeo.Client;

namespace ActorGeo.Bench;

/// <summary>Seconds on the clock, and of the CPU in the seed and in all the nodes.</summary>
internal sealed record CpuTimes(double Elapsed, double Seed, double Nodes);

/// <summary>A seed with a SQLite store, and its nodes, as processes on loopback.</summary>
internal sealed class BenchCluster : IDisposable
{
    public const string Url = "http://127.0.0.1:17380";

    private const string Seed = "127.0.0.1:17300";

    private readonly string _program;
    private readonly BenchBucket? _bucket;
    private readonly List<Process> _members = [];

    public BenchCluster(string program, BenchBucket? bucket = null)
    {
        _program = program;
        _bucket = bucket;
        Start("seed", "--port", "17300", "--http", new Uri(Url).Authority, "--store", Folder.FullName);
    }

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("actorgeo-bench-");

    public ClusterClient Client { get; } = new(new Uri(Url));

    public TimeSpan SeedCpuTime => _members[0].TotalProcessorTime;

    /// <summary>Of the seed, and then of each node that lives.</summary>
    public IEnumerable<double> PeakMegabytes =>
        _members
            .Where(member => !member.HasExited)
            .Select(member =>
            {
                member.Refresh();
                return member.PeakWorkingSet64 / 1e6;
            });

    public CpuTimes Spent(Action action)
    {
        double NodeSeconds() => _members.Skip(1).Sum(node => node.TotalProcessorTime.TotalSeconds);
        double seed = SeedCpuTime.TotalSeconds;
        double nodes = NodeSeconds();
        var clock = Stopwatch.StartNew();
        action();
        return new(clock.Elapsed.TotalSeconds, SeedCpuTime.TotalSeconds - seed, NodeSeconds() - nodes);
    }

    public Throttle SlowNewestNode() => new(_members[^1].Id);

    public void KillNewestNode()
    {
        _members[^1].Kill();
        _members[^1].WaitForExit();
    }

    /// <summary>Starts nodes, and waits until they take work.</summary>
    public void AddNodes(int nodes, int threads)
    {
        for (int node = 0; node < nodes; node++)
        {
            Start("node", "--seeds", Seed, "--threads", $"{threads}");
        }

        AwaitNodes();
    }

    /// <summary>Waits until the seed counts the nodes that live, and no others.</summary>
    public void AwaitNodes()
    {
        int Living() => _members.Skip(1).Count(node => !node.HasExited);
        for (var clock = Stopwatch.StartNew(); WorkingNodes() != Living(); Thread.Sleep(200))
        {
            if (clock.Elapsed.TotalMinutes > 2)
            {
                throw new TimeoutException("The nodes did not join.");
            }
        }
    }

    public void Dispose()
    {
        foreach (Process member in _members)
        {
            member.Kill();
            member.WaitForExit();
            member.Dispose();
        }

        Client.Dispose();
        Folder.Delete(recursive: true);
    }

    private int WorkingNodes()
    {
        try
        {
            return Client.Members().GetAwaiter().GetResult().Count(member => member.Threads > 0);
        }
        catch (ClusterException)
        {
            return 0;
        }
    }

    private void Start(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [_program, .. arguments]) { RedirectStandardError = true };
        foreach ((string name, string value) in _bucket?.Variables ?? [])
        {
            start.Environment[name] = value;
        }

        _members.Add(Process.Start(start)!);
        _members[^1].BeginErrorReadLine();
    }
}
