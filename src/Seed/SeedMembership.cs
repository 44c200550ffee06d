using System.Data.Common;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Seed;

/// <summary>
/// Makes several seeds one cluster. A seed joins those that the register lists as members, or founds the cluster if none is.
/// </summary>
/// <remarks>
/// Should there be two clusters even so, the one with the longest-standing seed stays, and the seeds of the other join it.
/// </remarks>
/// <param name="register">Null for the only seed, which founds its cluster at once.</param>
internal sealed partial class SeedMembership(ActorSystem system, SeedRegister? register, ILogger logger) : Membership(system, logger)
{
    /// <summary>After an outage of the database every entry is stale. The members get so many rounds to renew theirs.</summary>
    private const int RoundsBeforeFounding = 2 * RoundsPerSecond;

    private readonly ILogger _logger = logger;
    private string[] _joining = [];
    private int _roundsWithoutMembers;
    private bool _hasFounded;

    private SeedEntry Self => new($"{Cluster.SelfAddress}", WorkerShards.WorkerId(Cluster.SelfUniqueAddress), IsMember: false);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await base.ExecuteAsync(stoppingToken);
        try
        {
            register?.Remove(Self);
        }
        catch (DbException)
        {
            // The entry goes stale by itself.
        }
    }

    protected override Trouble? Examine(ClusterEvent.CurrentClusterState state)
    {
        Member? self = state.Members.FirstOrDefault(member => member.UniqueAddress == Cluster.SelfUniqueAddress);
        Trouble? own =
            self is null ? NotJoined
            : self.Status == MemberStatus.Up ? null
            : NotUp with { IsReady = self.Status == MemberStatus.WeaklyUp };
        try
        {
            IReadOnlyList<SeedEntry>? seeds = register?.Renew(Self with { IsMember = self?.IsStaying() ?? _hasFounded });
            if (seeds is not null && self is null && !_hasFounded)
            {
                Join([.. seeds.Where(seed => seed.IsMember).Select(seed => seed.Address).Order(StringComparer.Ordinal)]);
            }

            return own ?? (seeds is null ? null : Compare(seeds, state));
        }
        catch (DbException)
        {
            // A cluster that exists goes on without the register. The job keeper reports the outage.
            _roundsWithoutMembers = 0;
            return self is null ? new("The job store does not answer, so it cannot tell whether a cluster exists.", null) : own;
        }
    }

    private static Trouble? Compare(IReadOnlyList<SeedEntry> seeds, ClusterEvent.CurrentClusterState state)
    {
        // A dead seed's entry outlives its membership, so the patience is longer than an entry's life.
        if (!state.Members.Any(member => WorkerShards.WorkerId(member.UniqueAddress) == seeds[0].Id))
        {
            return new($"The seed {seeds[0].Address} has a cluster that is older than this one.", SeedRegister.LifeSeconds + 5, true);
        }

        // The others start afresh sooner than this, so by then the fault is likely here. One of them founds the next cluster.
        return state.Members.Count == 1 && seeds.Any(seed => !seed.IsMember)
            ? new("Other seeds are waiting, and no member has been able to join it.", NotJoined.PatienceSeconds + 10, true)
            : null;
    }

    [LoggerMessage(LogLevel.Information, "No seed has a cluster, so this one founds it")]
    private static partial void Founding(ILogger logger);

    private void Join(string[] members)
    {
        _roundsWithoutMembers = members.Length == 0 ? _roundsWithoutMembers + 1 : 0;
        if (_roundsWithoutMembers > RoundsBeforeFounding && register!.TryFound(Self))
        {
            Founding(_logger);
            _hasFounded = true;
            Cluster.JoinSeedNodes([Cluster.SelfAddress]);
        }
        else if (members.Length > 0 && !members.SequenceEqual(_joining))
        {
            _joining = members;
            Cluster.JoinSeedNodes(members.Select(Address.Parse));
        }
    }
}
