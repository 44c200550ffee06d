using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Gibbs;

/// <summary>The statistics t(u, x) of a Gibbs process whose conditional intensity is β(u) exp(θ · t(u, x)).</summary>
/// <param name="range">Only events this near to u change t, but for the neighbours of neighbours in Geyer's process.</param>
internal abstract class Interaction(double range, int count)
{
    /// <summary>No two events are this close or closer; zero for no such limit.</summary>
    public double HardCore { get; init; }

    /// <summary>The number of statistics.</summary>
    public int Count => count;

    public virtual int Types => 1;

    /// <summary>How far an event can be from u and still matter.</summary>
    public virtual double Reach => Math.Max(range, HardCore);

    /// <summary>At most how many times θ raises the intensity of a dense pattern; infinite when θ defines no process.</summary>
    public virtual double Growth(IReadOnlyList<double> theta) => theta.Any(value => value > 0) ? double.PositiveInfinity : 1;

    /// <summary>What adding an event would add to each statistic; false when the hard core forbids it.</summary>
    /// <param name="self">The event's number if it is in the pattern already, or −1.</param>
    [MethodImpl(Simd.Hot)]
    public bool TryStatistics(LivePattern pattern, Site site, int type, int self, Span<double> statistics)
    {
        statistics.Clear();
        ReadOnlySpan<Neighbour> near = pattern.Near(site, Math.Max(range, HardCore), self);
        foreach (Neighbour neighbour in HardCore > 0 ? near : [])
        {
            if (neighbour.IsWithin(HardCore))
            {
                return false;
            }
        }

        Add(new(pattern, site, type, self), near, statistics);
        return true;
    }

    protected abstract void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics);

    protected readonly record struct Candidate(LivePattern Pattern, Site Site, int Type, int Self);
}

/// <summary>
/// The number of neighbours in each ring between rising radii. One radius is Strauss's process; none, the hard core alone.
/// </summary>
internal sealed class StepInteraction(double[] radii) : Interaction(radii.LastOrDefault(), radii.Length)
{
    /// <summary>
    /// A hard core bounds the number of neighbours, so that attraction is possible; the window's packing then bounds the count.
    /// </summary>
    public override double Growth(IReadOnlyList<double> theta) => HardCore > 0 ? 1 : base.Growth(theta);

    [MethodImpl(Simd.Hot)]
    protected override void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics)
    {
        foreach (Neighbour neighbour in near)
        {
            int ring = 0;
            while (ring < radii.Length - 1 && !neighbour.IsWithin(radii[ring]))
            {
                ring++;
            }

            statistics[ring]++;
        }
    }
}

/// <summary>
/// For each unordered pair of types, (0, 0), (1, 0), (1, 1) and so on, the number of neighbours within that pair's radius.
/// </summary>
internal sealed class MultitypeStrauss(int types, double[] radii) : Interaction(radii.Max(), radii.Length)
{
    public override int Types => types;

    public static IEnumerable<(int First, int Second)> Pairs(int types) =>
        Enumerable.Range(0, types).SelectMany(second => Enumerable.Range(0, second + 1).Select(first => (first, second)));

    public override double Growth(IReadOnlyList<double> theta) => HardCore > 0 ? 1 : base.Growth(theta);

    [MethodImpl(Simd.Hot)]
    protected override void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics)
    {
        foreach (Neighbour neighbour in near)
        {
            int second = Math.Max(candidate.Type, neighbour.Type);
            int pair = second * (second + 1) / 2 + Math.Min(candidate.Type, neighbour.Type);
            statistics[pair] += neighbour.IsWithin(radii[pair]) ? 1 : 0;
        }
    }
}

/// <summary>Geyer's (1999) saturation: the sum over events of their number of neighbours, each cut off at a limit.</summary>
internal sealed class GeyerSaturation(double radius, double saturation) : Interaction(radius, 1)
{
    public override double Reach => 2 * base.Reach;

    public override double Growth(IReadOnlyList<double> theta) => Math.Exp(Math.Max(0, theta[0]) * saturation);

    [MethodImpl(Simd.Hot)]
    protected override void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics)
    {
        statistics[0] = Math.Min(saturation, near.Length);
        foreach (Neighbour neighbour in near)
        {
            int others = candidate.Pattern.CountNear(neighbour.Site, base.Reach, candidate.Self) - 1;
            statistics[0] += Math.Clamp(saturation - others, 0, 1);
        }
    }
}

/// <summary>Geyer's (1999) triplets: the number of triangles whose sides are all within the radius.</summary>
internal sealed class Triplets(double radius) : Interaction(radius, 1)
{
    [MethodImpl(Simd.Hot)]
    protected override void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics)
    {
        for (int i = 0; i < near.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                statistics[0] += near[i].Site.DistanceTo(near[j].Site) <= Reach * (1 + EventIndex.Slack) ? 1 : 0;
            }
        }
    }
}
