using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>Seeds and nodes as real processes on loopback.</summary>
internal sealed class LocalCluster : IDisposable
{
    /// <summary>Below the ports that the system hands out, so that none is taken between the check and its use.</summary>
    private static int s_lastPort = 20_000 + Environment.ProcessId % 100 * 100;

    private readonly List<Child> _children = [];
    private readonly (int Remoting, int Http)[] _ports;

    public LocalCluster(int seeds = 1) => _ports = [.. Enumerable.Range(0, seeds).Select(_ => (FreePort(), FreePort()))];

    public Scratch Files { get; } = new();

    /// <summary>Whether members also run jobs that only wait or throw.</summary>
    public bool WithToys { get; init; }

    public Dictionary<string, string> Variables { get; } = [];

    public string Seeds => string.Join(',', _ports.Select(port => $"127.0.0.1:{port.Remoting}"));

    public static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref s_lastPort);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    public static JobPackage Toy(int units, int milliseconds) =>
        new("job.toy", $"{units} {milliseconds}", new Dictionary<string, byte[]>());

    public string Url(int seed = 0) => $"http://127.0.0.1:{_ports[seed].Http}";

    public ClusterClient Client(int seed = 0) => new(new Uri(Url(seed)), Variables.GetValueOrDefault("ACTORGEO_TOKEN"));

    public Child StartSeed(int seed = 0, params string[] more) =>
        Start(
            WithToys,
            [
                "seed",
                "--port",
                $"{_ports[seed].Remoting}",
                "--http",
                $"127.0.0.1:{_ports[seed].Http}",
                "--seeds",
                Seeds,
                .. Variables.ContainsKey("ACTORGEO_STORE") ? Array.Empty<string>() : ["--store", Files["store"]],
                .. more,
            ]
        );

    public Child StartNode(int threads = 1, params string[] more) =>
        Start(WithToys, ["node", "--seeds", Seeds, "--threads", $"{threads}", .. more]);

    /// <summary>Starts any command of actorgeo, in this cluster's environment.</summary>
    public Child Command(params string[] arguments) => Start(false, arguments);

    /// <summary>Starts a command that also knows the toy jobs, for a run on this machine.</summary>
    public Child ToyCommand(params string[] arguments) => Start(true, arguments);

    /// <summary>Waits until a seed counts exactly so many working nodes, and so many seeds.</summary>
    public void AwaitMembers(int nodes, int seeds = 1, int asking = 0) =>
        Await(
            client => client.Members(),
            members => members.Count(m => m.Threads > 0) == nodes && members.Count(m => m is { Role: "seed", Status: "up" }) == seeds,
            asking
        );

    public JobStatus AwaitJob(string job, Func<JobStatus, bool> condition, int asking = 0) =>
        Await(client => client.Status(job), condition, asking);

    /// <summary>A series of a seed's Prometheus page, summed over its labels.</summary>
    public async Task<double> Metric(string name, int seed = 0)
    {
        using var http = new HttpClient();
        string[] lines =
        [
            .. (await http.GetStringAsync($"{Url(seed)}/metrics"))
                .Split('\n')
                .Where(line => line.StartsWith(name + '{', StringComparison.Ordinal)),
        ];
        Assert.NotEmpty(lines);
        return lines.Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
    }

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        Files.Dispose();
    }

    private T Await<T>(Func<ClusterClient, Task<T>> ask, Func<T, bool> condition, int seed)
    {
        using ClusterClient client = Client(seed);
        T last = default;
        Child.Until(
            () =>
            {
                Task<T> answer = Task.Run(() => ask(client));
                Task.WaitAny(answer);
                return answer.IsCompletedSuccessfully && condition(last = answer.Result);
            },
            () =>
                $"Last seen: {System.Text.Json.JsonSerializer.Serialize(last)}\n{string.Join("\n\n", _children.Select(child => child.Errors))}"
        );
        return last;
    }

    private Child Start(bool toys, string[] arguments)
    {
        string program = toys ? Path.Combine(AppContext.BaseDirectory, "ActorGeo.ToyHost.dll") : Child.ActorGeoDll;

        // What a killed seed leaves in its temporary folder then goes with the rest.
        _children.Add(
            new Child(Child.Dotnet, [program, .. arguments], new Dictionary<string, string>(Variables) { ["TMPDIR"] = Files.Root })
        );
        return _children[^1];
    }
}
