using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>Matérn's thinnings of Poisson proposals, which lie beyond the window too.</summary>
/// <param name="elderSurvives">In model II a proposal dies only of an earlier one within r; in model I, of any.</param>
internal sealed class MaternInhibition(double kappa, double radius, bool elderSurvives) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        Box box = window.Bounds.Grow(radius);
        Site[] proposals = random.Poisson(kappa, box);
        var index = new EventIndex(proposals, box, radius);
        bool Survives(Site site, int i)
        {
            cancellation.ThrowIfCancellationRequested();
            return window.Contains(site)
                && Enumerable.Range(0, index.Search(site, radius, i, numbers: true).Length).All(j => elderSurvives && index[j] > i);
        }

        return new([.. proposals.Where(Survives)]);
    }
}

/// <summary>Simple sequential inhibition: proposals are kept when no earlier event is within r.</summary>
/// <param name="factor">The chance that a proposal is considered at all.</param>
internal sealed class SequentialInhibition(int count, double radius, Surface? factor) : IPointProcess
{
    /// <summary>The share of the plane that such discs, of diameter r, cover when no more fit (Feder 1980).</summary>
    public const double JammingCover = 0.547;

    /// <summary>After this many failures in a row the window counts as full, and the pattern stays short.</summary>
    private const int Patience = 100_000;

    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        var pattern = new LivePattern(window.Bounds, radius, count);
        for (int failures = 0; pattern.Count < count && failures < Patience; failures++)
        {
            cancellation.ThrowIfCancellationRequested();
            Site site = window.Uniform(random);
            if ((factor is null || random.Uniform() < factor[site]) && pattern.CountNear(site, radius) == 0)
            {
                pattern.Add(site, 0);
                failures = 0;
            }
        }

        return pattern.ToPattern(1);
    }
}
