using System.Collections.Concurrent;
using System.Text.Json;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;
using k8s.Models;

namespace ActorGeo.Tests.Cluster;

/// <summary>
/// An overlay's seeds and two nodes, as real processes with the manifests' own arguments, names and ports, each in a network namespace.
/// They run under mutual TLS, HTTPS and a token, with certificates from an intermediate authority.
/// </summary>
internal sealed class Pods : IDisposable
{
    private const string Token = "a-token-for-the-tests";

    private readonly Manifests _manifests;
    private readonly string _curl = Child.Require("curl");
    private readonly Postgres _postgres;
    private readonly string _tls;
    private readonly ConcurrentDictionary<string, Child> _members = [];
    private readonly ConcurrentQueue<(string Name, Child Process)> _started = [];

    public Pods(string overlay, bool isIPv6 = false)
    {
        Child.RequireRoot();
        _manifests = new Manifests(overlay);
        _postgres = overlay == "postgres" ? new() : null;
        Files = new Scratch();
        Network = new Network(Files, isIPv6);
        _tls = Certificates.Issue(Files["tls"], chained: true);
        Seeds = [.. Enumerable.Range(0, _manifests.Seeds.Spec.Replicas.Value).Select(seed => $"{_manifests.Seeds.Name()}-{seed}")];
        Array.ForEach([.. All, "client"], host => Network.Add(host));
        Array.ForEach(Seeds, seed => Network.Name($"{seed}.{_manifests.Seeds.Spec.ServiceName}", seed));
        Network.Name("actorgeo", Seeds[0]);
    }

    public Scratch Files { get; }

    public Network Network { get; }

    public string[] Seeds { get; }

    public string[] Nodes { get; } = ["node-a", "node-b"];

    public string[] All => [.. Seeds, .. Nodes];

    /// <summary>These replace the manifests' own.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>The latest process of a pod.</summary>
    public Child this[string name] => _members[name];

    public string Logs() => string.Join("\n\n", _started.TakeLast(20).Select(pod => $"{pod.Name}\n{pod.Process.Errors}"));

    public void Start(params string[] names)
    {
        foreach (string name in names)
        {
            (string[] arguments, Dictionary<string, string> environment) = _manifests.Launch(
                Spec(name),
                name,
                Network.Address(name),
                Files,
                Secret
            );
            Variables.ToList().ForEach(variable => environment[variable.Key] = variable.Value);
            _members[name] = Network.Start(name, [Child.Dotnet, Child.ToyHostDll, .. arguments], environment);
            _started.Enqueue((name, _members[name]));
        }
    }

    /// <summary>Starts a command of the client, against the first seed.</summary>
    public Child Command(params string[] arguments) =>
        Network.Start(
            "client",
            [Child.Dotnet, Child.ActorGeoDll, .. arguments, "--cluster", "https://actorgeo:7380"],
            new() { ["ACTORGEO_TOKEN"] = Token, ["ACTORGEO_CA"] = Path.Combine(_tls, "ca.crt"), ["no_proxy"] = "actorgeo" }
        );

    public string Url(string seed, string route) => $"https://{Network.Authority(seed, 7380)}/{ApiJson.Root}/{route}";

    /// <summary>What curl prints, which is nothing after a refusal.</summary>
    public string Curl(params string[] arguments) =>
        Network.Output("client", [_curl, "-sfgk", "--noproxy", "*", "-m", "20", "-H", $"Authorization: Bearer {Token}", .. arguments]);

    public T Ask<T>(string seed, string route, params string[] more)
        where T : class =>
        Curl([.. more, Url(seed, route)]) is { Length: > 0 } json ? JsonSerializer.Deserialize<T>(json, ApiJson.Options) : null;

    public bool Passes(string name, Func<V1Container, V1Probe> which)
    {
        V1Container container = Spec(name).Containers[0];
        V1HTTPGetAction probe = which(container).HttpGet;
        int port = container.Ports.Single(open => open.Name == probe.Port.Value).ContainerPort;
        return Curl($"{probe.Scheme ?? "HTTP"}://{Network.Authority(name, port)}{probe.Path}") == "ok";
    }

    public bool IsReady(string name) => Passes(name, container => container.ReadinessProbe);

    /// <summary>Waits until every seed has every pod as a working member, and no other.</summary>
    public void AwaitOneCluster()
    {
        bool SeesAll(string seed) =>
            Ask<MemberInfo[]>(seed, "members") is { } members
            && members.Length == All.Length
            && members.All(member => member.Status == "up" && (member.Role == "seed" || member.Threads > 0));
        Await(() => Seeds.All(SeesAll) && All.All(IsReady), "The pods are not one cluster.");
    }

    public void Await(Func<bool> condition, string otherwise) => Child.Until(condition, () => $"{otherwise}\n{Logs()}", pause: 700);

    public void Dispose()
    {
        Network.Dispose();
        _postgres?.Dispose();
        Files.Dispose();
    }

    private V1PodSpec Spec(string name) => (Seeds.Contains(name) ? _manifests.Seeds.Spec.Template : _manifests.Nodes.Spec.Template).Spec;

    private string Secret(string name, string key) =>
        (name, key) switch
        {
            ("actorgeo-tls", null) => _tls,
            ("actorgeo-api", "token") => Token,
            ("actorgeo-store", "connection") => _postgres.Connection,
            _ => throw new KeyNotFoundException($"The manual names no secret {name} with the key {key}."),
        };
}
