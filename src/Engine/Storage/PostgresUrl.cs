using System.Text.RegularExpressions;
using ActorGeo.Contracts;
using Npgsql;

namespace ActorGeo.Engine.Storage;

/// <summary>
/// Reads postgresql://[user[:password]@][host][:port][,...][/database][?name=value&amp;...], as libpq does.
/// So too "host=h dbname=d".
/// </summary>
/// <remarks><see cref="Uri"/> takes neither several hosts nor a socket's folder, and a query's '+' is not a space here.</remarks>
internal static partial class PostgresUrl
{
    /// <summary>libpq's parameters that Npgsql has under another name. Any other is taken to be one of Npgsql's own.</summary>
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["application_name"] = "Application Name",
        ["client_encoding"] = "Client Encoding",
        ["connect_timeout"] = "Timeout",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    /// <summary>Where libpq's packages look for the server's socket when no host is named.</summary>
    private static string SocketFolder => Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql" : "/tmp";

    public static bool Is(string location) => IsUrl(location) || Keywords().IsMatch(location);

    /// <exception cref="InputException">It names the parameter at fault, and never a value, which may be a password.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string url)
    {
        Dictionary<string, string> parameters = IsUrl(url) ? Parameters(url) : KeywordParameters(url);
        var settings = new NpgsqlConnectionStringBuilder();
        parameters.Remove("host", out string? hosts);
        parameters.Remove("port", out string? ports);
        SetHosts(settings, (hosts ?? "").Split(','), (ports ?? "").Split(','));
        if (parameters.Remove("fallback_application_name", out string? fallback))
        {
            parameters.TryAdd("application_name", fallback);
        }

        // The system's authorities sign for anyone, so with them the name must be checked; and a named file is always used.
        if (parameters.GetValueOrDefault("sslrootcert") == "system")
        {
            parameters.Remove("sslrootcert");
            parameters["sslmode"] = "verify-full";
        }
        else if (parameters.ContainsKey("sslrootcert") && parameters.GetValueOrDefault("sslmode") == "require")
        {
            parameters["sslmode"] = "verify-ca";
        }

        foreach ((string name, string value) in parameters)
        {
            Set(settings, name, value);
        }

        return settings;
    }

    private static bool IsUrl(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal) || location.StartsWith("postgresql://", StringComparison.Ordinal);

    /// <summary>Two or more of name=value, with spaces between. A value is bare, or in single quotes.</summary>
    [GeneratedRegex(@"^\s*(?:(?<name>[a-z_]+)=(?:'(?<value>(?:\\.|[^'\\])*)'|(?<value>[^\s';]+))(?:\s+|$)){2,}$")]
    private static partial Regex Keywords();

    private static Dictionary<string, string> KeywordParameters(string text)
    {
        GroupCollection found = Keywords().Match(text).Groups;
        var parameters = new Dictionary<string, string>();
        foreach ((Capture name, Capture value) in found["name"].Captures.Zip(found["value"].Captures))
        {
            parameters[name.Value] = Regex.Replace(value.Value, @"\\(.)", "$1");
        }

        return parameters;
    }

    /// <summary>Every part of the URL under its name in libpq. The query has the last word.</summary>
    private static Dictionary<string, string> Parameters(string url)
    {
        string rest = url[(url.IndexOf("://", StringComparison.Ordinal) + 3)..];
        int at = rest.Split('/')[0].LastIndexOf('@');
        string[] user = rest[..Math.Max(0, at)].Split(':', 2);
        string[] query = rest[(at + 1)..].Split('?', 2);
        string[] path = query[0].Split('/', 2);
        (string Host, string Port)[] servers = Array.ConvertAll(path[0].Split(','), SplitPort);
        var parts = new Dictionary<string, string?>
        {
            ["user"] = user[0],
            ["password"] = user.ElementAtOrDefault(1),
            ["host"] = string.Join(',', servers.Select(server => server.Host)),
            ["port"] = string.Join(',', servers.Select(server => server.Port)),
            ["dbname"] = path.ElementAtOrDefault(1),
        };
        foreach (
            string[] pair in query.Skip(1).SelectMany(text => text.Split('&')).Where(text => text != "").Select(text => text.Split('=', 2))
        )
        {
            parts[Uri.UnescapeDataString(pair[0])] = pair.Length == 2 ? pair[1] : throw Malformed("has a parameter without a value");
        }

        return parts
            .Where(part => !string.IsNullOrEmpty(part.Value))
            .ToDictionary(part => part.Key, part => Uri.UnescapeDataString(part.Value!));
    }

    private static (string Host, string Port) SplitPort(string server) =>
        server.LastIndexOf(':') is int colon && colon > server.LastIndexOf(']')
            ? (server[..colon].Trim('[', ']'), server[(colon + 1)..])
            : (server.Trim('[', ']'), "");

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, string[] hosts, string[] ports)
    {
        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw Malformed("must give one port, or one for each host");
        }

        int Port(int server) =>
            ports[Math.Min(server, ports.Length - 1)] is not { Length: > 0 } text ? NpgsqlConnection.DefaultPort
            : ushort.TryParse(text, out ushort port) && port > 0 ? port
            : throw Malformed("has a port that is not a number from 1 to 65535. In a password, write '/' as %2F");
        string Host(int server) => hosts[server].Length == 0 ? SocketFolder : hosts[server];
        string Both(int server) => Host(server).Contains(':') ? $"[{Host(server)}]:{Port(server)}" : $"{Host(server)}:{Port(server)}";
        settings.Host = hosts.Length == 1 ? Host(0) : string.Join(',', Enumerable.Range(0, hosts.Length).Select(Both));
        settings.Port = Port(0);
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string name, string value)
    {
        try
        {
            switch (name)
            {
                case "sslmode":
                    settings[name] = value.Replace("-", "", StringComparison.Ordinal);
                    break;
                case "keepalives":
                    settings.TcpKeepAlive = value != "0";
                    break;
                case "load_balance_hosts":
                    settings.LoadBalanceHosts = value == "random";
                    break;
                case "keepalives_count" or "tcp_user_timeout" or "sslcompression" or "sslsni":
                    // Npgsql has no such settings, and none of them decides whether a connection is made.
                    break;
                default:
                    settings[Renamed.GetValueOrDefault(name, name)] = value;
                    break;
            }
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            bool isPlain = name.All(letter => char.IsAsciiLetterLower(letter) || letter == '_');
            throw Malformed($"has a parameter{(isPlain ? $", '{name}'," : "")} that is not supported, or whose value is not");
        }
    }

    private static InputException Malformed(string fault) =>
        new($"The store's URL {fault}. Write it as postgresql://user:password@host:port/database?name=value.");
}
