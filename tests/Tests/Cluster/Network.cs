using System.Collections.Concurrent;
using System.Net;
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
    private readonly ConcurrentQueue<Child> _children = [];
    private readonly bool _isIPv6;

    /// <param name="isIPv6">Whether the hosts have addresses of IPv6 alone, instead of IPv4.</param>
    public Network(Scratch scratch, bool isIPv6 = false)
    {
        _isIPv6 = isIPv6;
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
        Ip($"-n {Space(host)} address add {Address(host)}{(_isIPv6 ? "/64 dev eth0 nodad" : "/24 dev eth0")}");
        Ip($"-n {Space(host)} link set eth0 up");
        Ip($"-n {Space(host)} link set lo up");
        return Address(host);
    }

    public string Address(string host) => $"{(_isIPv6 ? "fd77::" : "10.77.0.")}{_hosts.IndexOf(host) + 1}";

    public string Authority(string host, int port) => $"{new IPEndPoint(IPAddress.Parse(Address(host)), port)}";

    /// <summary>Makes a name resolve to a host, on every host.</summary>
    public void Name(string name, string host) => File.AppendAllText(_hostsFile, $"{Address(host)} {name}\n");

    public Child Start(string host, IEnumerable<string> command, Dictionary<string, string> environment = null)
    {
        // The namespace has its own mounts, so the machine's hosts file is untouched.
        var child = new Child(
            _ip,
            ["netns", "exec", Space(host), "sh", "-c", """mount --bind "$0" /etc/hosts && exec "$@" """, _hostsFile, .. command],
            environment
        );
        _children.Enqueue(child);
        return child;
    }

    /// <summary>Runs a short command that needs no names, and returns what it printed, or nothing if it failed.</summary>
    public string Output(string host, IEnumerable<string> command)
    {
        using var child = new Child(_ip, ["netns", "exec", Space(host), .. command]);
        return child.AwaitExit() == 0 ? child.Output : "";
    }

    /// <summary>Silently drops all packets between some hosts and the rest.</summary>
    public void Partition(params string[] minority)
    {
        string family = _isIPv6 ? "ip6" : "ip";
        string others = $"{{ {string.Join(", ", _hosts.Except(minority).Select(Address))} }}";
        string rules =
            $"table inet cut {{ chain arriving {{ type filter hook input priority 0; {family} saddr {others} drop; }}; "
            + $"chain leaving {{ type filter hook postrouting priority 0; {family} daddr {others} drop; }}; }}";
        Array.ForEach(minority, host => Nft(host, rules));
    }

    public void Heal() => _hosts.ForEach(host => Nft(host, "flush ruleset"));

    public void Dispose()
    {
        _children.ToList().ForEach(child => child.Dispose());
        _hosts.Select(Space).Append(_prefix).ToList().ForEach(space => Ip($"netns delete {space}"));
    }

    private string Space(string host) => $"{_prefix}-{host}";

    private void Nft(string host, string rules) => Child.Run(_ip, "netns", "exec", Space(host), _nft, rules);

    private void Ip(string arguments) => Child.Run(_ip, arguments.Split(' '));
}
