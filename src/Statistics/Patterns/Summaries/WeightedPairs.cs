using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Summaries;

internal enum Correction
{
    None = 0,
    Border = 1,
    Isotropic = 2,
    Translation = 3,
}

/// <summary>Events, with the intensity at each if it is taken to vary.</summary>
internal sealed record Events(Site[] Sites, double[]? Intensity = null);

/// <summary>An edge correction in a window, for pairs up to some distance. Threads may share one.</summary>
internal sealed class EdgeCorrection(Window window, Correction kind, double reach)
{
    /// <summary>As in spatstat. Without a cap, one pair across a sliver of the window could outweigh all the others.</summary>
    public const double MaxWeight = 100;

    private readonly Lazy<SetCovariance> _overlap = new(() => new SetCovariance(window, reach));

    public Window Window => window;

    public Correction Kind => kind;

    public SetCovariance Overlap => _overlap.Value;
}

/// <summary>The neighbours j of one centre i after another, each with its weight wᵢⱼ / λⱼ. An instance serves one thread.</summary>
/// <remarks>
/// Ripley's isotropic 1 / wᵢⱼ is the share of the circle about xᵢ through xⱼ that lies in the window W. The translation correction's is
/// |W ∩ (W + xⱼ − xᵢ)| / |W|.
/// </remarks>
internal sealed class WeightedPairs
{
    private readonly EdgeCorrection _correction;
    private readonly CircleShares _circles;
    private readonly double[]? _inverseIntensity;
    private double[] _weights = [];

    /// <param name="reach">The radius of a typical search.</param>
    public WeightedPairs(EdgeCorrection correction, Events to, double reach)
        : this(correction, new(to.Sites, correction.Window.Bounds, reach), to.Intensity?.Select(intensity => 1 / intensity).ToArray()) { }

    private WeightedPairs(EdgeCorrection correction, EventIndex index, double[]? inverseIntensity)
    {
        _correction = correction;
        _circles = new(correction.Window);
        _inverseIntensity = inverseIntensity;
        Index = index;
    }

    public EventIndex Index { get; }

    /// <summary>Gives a copy for another thread, which shares the sorted events.</summary>
    public WeightedPairs ForOneThread() => new(_correction, Index.ForOneThread(), _inverseIntensity);

    /// <summary>The squares of the distances to the neighbours. The next call overwrites them.</summary>
    /// <inheritdoc cref="EventIndex.Search"/>
    /// <param name="weights">Empty when every weight is 1.</param>
    [MethodImpl(Simd.Hot)]
    public Span<double> Around(Site centre, double radius, int self, out ReadOnlySpan<double> weights, bool numbers = false)
    {
        bool translated = _correction.Kind == Correction.Translation;
        bool circlesCut = _correction.Kind == Correction.Isotropic && _correction.Window.Clearance(centre) < radius;
        Span<double> squares = Index.Search(centre, radius, self, numbers || translated || _inverseIntensity is not null);
        if (!translated && !circlesCut && _inverseIntensity is null)
        {
            weights = [];
            return squares;
        }

        if (_weights.Length < squares.Length)
        {
            _weights = new double[2 * squares.Length];
        }

        Span<double> shares = _weights.AsSpan(0, squares.Length);
        if (circlesCut)
        {
            _circles.Compute(centre, squares, radius, shares);
        }
        else
        {
            shares.Fill(1);
        }

        if (translated)
        {
            SetCovariance overlap = _correction.Overlap;
            Site[] sites = Index.Events;
            for (int j = 0; j < shares.Length; j++)
            {
                Site neighbour = sites[Index[j]];
                shares[j] = overlap.Share(neighbour.X - centre.X, neighbour.Y - centre.Y);
            }
        }

        // The shares become the weights.
        Vectors.Invert(shares, 1 / EdgeCorrection.MaxWeight);
        if (_inverseIntensity is { } inverse)
        {
            for (int j = 0; j < shares.Length; j++)
            {
                shares[j] *= inverse[Index[j]];
            }
        }

        weights = shares;
        return squares;
    }
}
