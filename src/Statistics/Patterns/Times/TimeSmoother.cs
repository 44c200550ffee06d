using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Patterns.Intensity;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>Smooths events over time with a Gaussian g, corrected by its mass m(t) inside the period. Threads may share one.</summary>
/// <remarks>
/// <code>
/// ρ(t)    = Σ g(t − tᵢ) / m(t)
/// λ(u, t) = Σ k(u − xᵢ) g(t − tᵢ) / (e(u) m(t))
/// </code>
/// </remarks>
internal sealed class TimeSmoother(double[] times, Period period, double sigma)
{
    /// <summary>In σ. There g has fallen to 1e-14 of its peak.</summary>
    private const double Reach = 8;

    /// <summary>In σ. There the Gaussian of half the variance has fallen to 1e-11 of its peak.</summary>
    private const double NodeReach = 5;

    private readonly SortedTimes _sorted = new(times);

    /// <summary>The number of nodes, σ / 2 apart, whose terms add up to λ at the events.</summary>
    public int Nodes => (int)(2 * (period.Length / sigma + 2 * NodeReach)) + 1;

    /// <summary>Silverman's rule: 0.9 min(s, IQR / 1.34) n^(−1/5).</summary>
    public static double Silverman(double[] times)
    {
        double deviation = times.StandardDeviation();
        double spread = times.InterquartileRange() / 1.34;
        return 0.9 * (spread > 0 ? Math.Min(deviation, spread) : deviation) * Math.Pow(times.Length, -0.2);
    }

    /// <summary>ρ(t): the events in a unit of time, over the whole window.</summary>
    public double Rate(double time) => Weights(time).Weights.Sum();

    /// <summary>The numbers of the events that count at a time, and for each g(t − tᵢ) / m(t).</summary>
    public (int[] Events, double[] Weights) Weights(double time)
    {
        int[] near = Near(time, Reach);
        double mass = Mass(time);
        return (near, Array.ConvertAll(near, i => Normal.PDF(time, sigma, times[i]) / mass));
    }

    /// <summary>The numbers of the events that have a term at a node.</summary>
    public int[] EventsOf(int node) => Near(TimeOf(node), NodeReach);

    /// <summary>A node's terms of λ(xⱼ, tⱼ), for <see cref="EventsOf">its events</see>.</summary>
    /// <remarks>
    /// g is the convolution of two Gaussians h of half its variance, so g(tⱼ − tᵢ) = Σₛ h(tⱼ − s) h(s − tᵢ) σ / 2 over the nodes s, to
    /// 1e-8. Each node then needs one smoothing in space, and no sum over pairs.
    /// </remarks>
    public double[] Terms(int node, KernelEstimator estimator, Site[] sites, CancellationToken cancellation)
    {
        int[] events = EventsOf(node);
        Site[] near = sites.At(events);
        double[] halves = Array.ConvertAll(events, i => Normal.PDF(TimeOf(node), sigma / Math.Sqrt(2), times[i]));
        double[] smoothed = estimator.At(near, near, cancellation, halves);
        return [.. events.Select((i, j) => smoothed[j] * halves[j] * sigma / 2 / Mass(times[i]))];
    }

    private double TimeOf(int node) => period.From + sigma * (node / 2.0 - NodeReach);

    private int[] Near(double time, double reach) => [.. _sorted.Between(time - reach * sigma, time + reach * sigma)];

    private double Mass(double time) => Normal.CDF(time, sigma, period.To) - Normal.CDF(time, sigma, period.From);
}
