using System.Globalization;
using System.Net;
using ActorGeo.Contracts;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ActorGeo.Engine.Hosting;

internal sealed record Endpoint(string Host, int Port)
{
    /// <summary>As a host to serve HTTP on: every address, of IPv4 and IPv6 alike.</summary>
    public const string Everywhere = "*";

    /// <summary>HOST:PORT, with brackets around an IPv6 address.</summary>
    /// <param name="option">For the message when the text is malformed.</param>
    public static Endpoint Parse(string text, string option, bool mayBeEverywhere = false) =>
        text.LastIndexOf(':') is > 0 and int colon
        && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new Endpoint(mayBeEverywhere && text[..colon] == Everywhere ? Everywhere : CheckHost(text[..colon], option), port)
            : throw new InputException($"{option} takes HOST:PORT, such as 127.0.0.1:{(option == "--http" ? 7380 : 7300)}, not '{text}'.");

    public static string CheckHost(string host, string option) =>
        Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? host.Trim('[', ']')
            : throw new InputException($"{option}: '{host}' is not a host name or an address.");

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>The address to listen on for a host.</summary>
    public static IPAddress Resolve(string host) =>
        IPAddress.TryParse(host, out IPAddress? address)
            ? address
            : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First();

    public void Listen(KestrelServerOptions kestrel, Action<ListenOptions> configure)
    {
        if (Host == Everywhere)
        {
            kestrel.ListenAnyIP(Port, configure);
        }
        else
        {
            kestrel.Listen(Resolve(Host), Port, configure);
        }
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
