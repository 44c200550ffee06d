using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>Hosts in network namespaces of their own, joined by a bridge that leads nowhere else.</summary>
internal sealed class Network : IDisposable
{
    private readonly string _prefix = $"actorgeo-{Guid.NewGuid():N}"[..17],
        _hostsFile,
        _ip,
        _nft;
    private readonly List<string> _hosts = [];
    private readonly List<Child> _children = [];

    public Network(Scratch scratch)
    {
        Child.RequireRoot();
        (_ip, _nft, _hostsFile) = (Child.Require("ip"), Child.Require("nft"), scratch.Write("hosts", "127.0.0.1 localhost\n"));
        Ip($"netns add {_prefix}");
        Ip($"-n {_prefix} link add hub up type bridge");
    }

    /// <summary>Adds a host, and returns its address.</summary>
    public string Add(string host)
    {
        _hosts.Add(host);
        Ip($"netns add {Space(host)}");
        Ip($"-n {_prefix} link add port{_hosts.Count} master hub up type veth peer name eth0 netns {Space(host)}");
        Ip($"-n {Space(host)} address add {Address(host)}/24 dev eth0");
        Ip($"-n {Space(host)} link set eth0 up");
        Ip($"-n {Space(host)} link set lo up");
        return Address(host);
    }

    public string Address(string host) => $"10.77.0.{_hosts.IndexOf(host) + 1}";

    /// <summary>Makes a name resolve to a host, on every host.</summary>
    public void Name(string name, string host) => File.AppendAllText(_hostsFile, $"{Address(host)} {name}\n");

    public Child Start(string host, IEnumerable<string> command, Dictionary<string, string> environment = null)
    {
        // The namespace has its own mounts, so the machine's hosts file is untouched.
        _children.Add(
            new Child(
                _ip,
                ["netns", "exec", Space(host), "sh", "-c", """mount --bind "$0" /etc/hosts && exec "$@" """, _hostsFile, .. command],
                environment
            )
        );
        return _children[^1];
    }

    /// <summary>Silently drops all packets between some hosts and the rest.</summary>
    public void Partition(params string[] minority)
    {
        string kept = $"{{ 127.0.0.1, {string.Join(", ", minority.Select(Address))} }}";
        Array.ForEach(minority, host =>
            Start(
                    host,
                    [
                        _nft,
                        $"table ip cut {{ chain arriving {{ type filter hook input priority 0; ip saddr != {kept} drop; }}; chain leaving {{ type filter hook postrouting priority 0; ip daddr != {kept} drop; }}; }}",
                    ]
                )
                .AssertExit(0)
        );
    }

    public void Heal() => _hosts.ForEach(host => Start(host, [_nft, "flush ruleset"]).AssertExit(0));

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        _hosts.Select(Space).Append(_prefix).ToList().ForEach(space => Ip($"netns delete {space}"));
    }

    private string Space(string host) => $"{_prefix}-{host}";

    private void Ip(string arguments) => Child.Run(_ip, arguments.Split(' '));
}
