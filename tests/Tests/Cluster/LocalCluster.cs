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

    /// <summary>Another build's actorgeo.dll, for the members that are started from now on.</summary>
    public string Program { get; set; }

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

    public static JobPackage Toy(int units, int milliseconds, int claimedMegabytes = 0, int takenMegabytes = 0) =>
        new("job.toy", $"{units} {milliseconds} {claimedMegabytes} {takenMegabytes}", new Dictionary<string, byte[]>());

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

    /// <summary>Starts a node with one more variable in its environment.</summary>
    public Child StartNodeWith(string variable, string value, int threads = 1)
    {
        Variables[variable] = value;
        Child node = StartNode(threads);
        Variables.Remove(variable);
        return node;
    }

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
    public Task<double> Metric(string name, int seed = 0) => MetricAt(Url(seed), name);

    public static async Task<double> MetricAt(string url, string name, string token = null)
    {
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) } };
        string[] lines =
        [
            .. (await http.GetStringAsync($"{url}/metrics"))
                .Split('\n')
                .Where(line => line.StartsWith(name + '{', StringComparison.Ordinal)),
        ];
        Assert.NotEmpty(lines);
        return lines.Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
    }

    /// <summary>The status and text of a member's answer; 0 while it gives none.</summary>
    public static (int Status, string Text) Probe(string url)
    {
        using var http = new HttpClient();
        try
        {
            using HttpResponseMessage response = http.Send(new(HttpMethod.Get, url));
            return ((int)response.StatusCode, new StreamReader(response.Content.ReadAsStream()).ReadToEnd());
        }
        catch (HttpRequestException)
        {
            return (0, "");
        }
    }

    /// <summary>Runs a toy job to its end, and returns it with the processes that ran its units.</summary>
    public async Task<(JobStatus Job, int[] Workers)> Finish(JobPackage toy)
    {
        using ClusterClient client = Client();
        JobStatus job = AwaitJob((await client.Submit(toy)).Id, status => !status.IsActive);
        Assert.Null(job.Error);
        await new ResultDownload(client, job.Id, null).Into(Files[job.Id], null, default);
        return (job, [.. File.ReadAllLines(Files[$"{job.Id}/workers.txt"]).Select(line => int.Parse(line, null)).Distinct()]);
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
        string program = Program ?? (toys ? Child.ToyHostDll : Child.ActorGeoDll);

        // What a killed seed leaves in its temporary folder then goes with the rest.
        _children.Add(
            new Child(Child.Dotnet, [program, .. arguments], new Dictionary<string, string>(Variables) { ["TMPDIR"] = Files.Root })
        );
        return _children[^1];
    }
}
