using ActorGeo.Contracts;

namespace ActorGeo.Engine.Hosting;

/// <summary>How a seed or a node joins the cluster.</summary>
/// <param name="Address">What other members call this one. Port 0 takes any that is free.</param>
/// <param name="Bind">The host to listen on.</param>
/// <param name="Insecure">Waives the protection that is demanded off loopback.</param>
internal sealed record MemberSettings(
    Endpoint Address,
    string Bind,
    IReadOnlyList<Endpoint> Seeds,
    Endpoint Http,
    MutualTls? Tls,
    bool Insecure
)
{
    public void RequireProtection()
    {
        string? open = Seeds
            .Select(seed => seed.Host)
            .Prepend(Bind)
            .Prepend(Address.Host)
            .FirstOrDefault(host => !Endpoint.IsLoopback(host));
        if (open is not null && Tls is null && !Insecure)
        {
            throw new InputException(
                $"{open} is not a loopback address, so members must prove themselves with mutual TLS. Give --tls DIR, or waive it with --insecure."
            );
        }
    }
}
