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
/// <param name="beta">For each type.</param>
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

    private readonly double[] _types = Cumulate(beta),
        _cells = factor is null ? [] : Cumulate(factor.Values);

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

    private static double[] Cumulate(double[] values)
    {
        double sum = 0;
        return Array.ConvertAll(values, value => sum += value);
    }

    private static int Pick(double[] cumulative, RandomStream random) =>
        cumulative.Length == 1 ? 0
        : Array.BinarySearch(cumulative, random.Uniform() * cumulative[^1]) is var found && found < 0 ? ~found
        : found;

    [MethodImpl(Simd.Hot)]
    private void Advance(LivePattern pattern, long steps, double mass, Window window, RandomStream random, CancellationToken cancellation)
    {
        Span<double> statistics = stackalloc double[interaction.Count];
        for (long step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (random.Uniform() < 0.5)
            {
                (Site site, int type) = (
                    factor is null ? window.Uniform(random) : random.In(factor.Grid, Pick(_cells, random)),
                    Pick(_types, random)
                );
                if (
                    (factor is null || window.Contains(site))
                    && random.Uniform() * (pattern.Count + 1) < mass * Attraction(pattern, site, type, -1, statistics)
                )
                {
                    pattern.Add(site, type);
                }
            }
            else if (pattern.Count > 0)
            {
                int number = random.Below(pattern.Count);
                if (
                    random.Uniform() * mass * Attraction(pattern, pattern[number].Site, pattern[number].Type, number, statistics)
                    < pattern.Count
                )
                {
                    pattern.Remove(number);
                }
            }
        }
    }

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
