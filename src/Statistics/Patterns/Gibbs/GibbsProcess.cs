using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Gibbs;

/// <summary>
/// A finite Gibbs process on the window, by Geyer and Møller's (1994) birth-death Metropolis-Hastings chain from no events.
/// </summary>
/// <remarks>
/// Births are proposed in proportion to β. A sweep is twice the greater of ∫β and the count, about the life of one event. The first
/// half of the sweeps follows the count as it grows; the second has a fixed length, since a stop that depends on the state would bias it.
/// </remarks>
/// <param name="beta">The β of each type.</param>
/// <param name="factor">Multiplies every β.</param>
internal sealed class GibbsProcess(
    Interaction interaction,
    double[] beta,
    double[] theta,
    Surface? factor,
    int sweeps = GibbsProcess.UsualSweeps
) : IPointProcess
{
    public const int UsualSweeps = 60;

    private readonly double[] _types = Vectors.CumulativeSums(beta);
    private readonly double[] _cells = factor is null ? [] : Vectors.CumulativeSums(factor.Values);

    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        double mass = _types[^1] * (factor is null ? window.Area : _cells[^1] * factor.Grid.CellArea);
        var pattern = new LivePattern(window.Bounds, interaction.Reach, mass);
        double steps = 0;
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            steps = 2 * sweep <= sweeps ? 2 * Math.Max(Math.Max(mass, 50), pattern.Count) : steps;
            Advance(pattern, (long)steps, mass, window, random, cancellation);
        }

        return pattern.ToPattern(beta.Length);
    }

    /// <summary>Picks a place in proportion to its weight. A choice of one takes no random number.</summary>
    private static int Pick(double[] cumulative, RandomStream random)
    {
        if (cumulative.Length == 1)
        {
            return 0;
        }

        int found = Array.BinarySearch(cumulative, random.Uniform() * cumulative[^1]);
        return found < 0 ? ~found : found;
    }

    [MethodImpl(Simd.Hot)]
    private void Advance(LivePattern pattern, long steps, double mass, Window window, RandomStream random, CancellationToken cancellation)
    {
        Span<double> statistics = stackalloc double[interaction.Count];
        for (long step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (random.Uniform() < 0.5)
            {
                // A birth is accepted with probability ∫β exp(θ · t) / (n + 1). A cell of the factor may reach outside the window.
                Site site = factor is null ? window.Uniform(random) : random.In(factor.Grid, Pick(_cells, random));
                int type = Pick(_types, random);
                bool isInside = factor is null || window.Contains(site);
                if (isInside && random.Uniform() * (pattern.Count + 1) < mass * Attraction(pattern, site, type, -1, statistics))
                {
                    pattern.Add(site, type);
                }
            }
            else if (pattern.Count > 0)
            {
                // A death is accepted with the inverse ratio, n / (∫β exp(θ · t)).
                int number = random.Below(pattern.Count);
                (Site site, int type) = pattern[number];
                if (random.Uniform() * mass * Attraction(pattern, site, type, number, statistics) < pattern.Count)
                {
                    pattern.Remove(number);
                }
            }
        }
    }

    /// <summary>exp(θ · t): the conditional intensity over β. A statistic of zero adds nothing, even where θ is −∞.</summary>
    [MethodImpl(Simd.Inline)]
    private double Attraction(LivePattern pattern, Site site, int type, int self, Span<double> statistics)
    {
        double exponent = interaction.TryStatistics(pattern, site, type, self, statistics) ? 0 : double.NegativeInfinity;
        for (int k = 0; k < statistics.Length; k++)
        {
            exponent += statistics[k] == 0 ? 0 : theta[k] * statistics[k];
        }

        return exponent == 0 ? 1 : Math.Exp(exponent);
    }
}
