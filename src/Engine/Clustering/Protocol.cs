using Akka.Cluster;

namespace ActorGeo.Engine.Clustering;

/// <summary>Which builds can work together. Those that differ only in their kernels can: each node says which it has.</summary>
internal static class Protocol
{
    /// <summary>
    /// Every member has this role. Raise its number when an older member would misread a message. Release 0.1.0 has none.
    /// </summary>
    public const string Role = "protocol-2";

    public static bool SpeaksOurs(this Member member) => member.HasRole(Role);

    public static bool IsSeed(this Member member) => member.HasRole(JobShards.Role);

    public static bool IsStaying(this Member member) => member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;

    /// <summary>Its version of ActorGeo. Release 0.1.0 gave a fourth number too.</summary>
    public static string Release(this Member member) => string.Join('.', member.AppVersion.Version.Split('.').Take(3));

    public static string Mismatch(Member other) =>
        $"The {(other.IsSeed() ? "seed" : "node")} {other.Address.Host}:{other.Address.Port} runs ActorGeo {other.Release()}, which "
        + $"cannot work with {Contracts.Product.Version}. Upgrade the older one; jobs wait, and lose nothing.";
}
