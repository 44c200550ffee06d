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
    public const double MaxWeight = 100;

    private readonly Lazy<SetCovariance> _overlap = new(() => new SetCovariance(window, reach));

    public Window Window => window;

    public Correction Kind => kind;

    public SetCovariance Overlap => _overlap.Value;
}

/// <summary>
/// The neighbours of one event after another, each with its edge weight over its intensity. An instance serves one thread.
/// </summary>
internal sealed class WeightedPairs(EdgeCorrection correction, Events to, double reach)
{
    private readonly CircleShares _circles = new(correction.Window);
    private readonly double[]? _inverseIntensity = to.Intensity is null ? null : Array.ConvertAll(to.Intensity, intensity => 1 / intensity);
    private double[] _weights = [];

    public EventIndex Index { get; } = new(to.Sites, correction.Window.Bounds, reach);

    /// <summary>The squares of the distances to the neighbours. The next call overwrites them.</summary>
    /// <inheritdoc cref="EventIndex.Search"/>
    /// <param name="weights">Empty when every weight is 1.</param>
    [MethodImpl(Simd.Hot)]
    public Span<double> Around(Site centre, double radius, int self, out ReadOnlySpan<double> weights, bool numbers = false)
    {
        bool shifted = correction.Kind == Correction.Translation,
            cut = correction.Kind == Correction.Isotropic && correction.Window.Clearance(centre) < radius;
        Span<double> squares = Index.Search(centre, radius, self, numbers || shifted || to.Intensity is not null);
        if (!shifted && !cut && to.Intensity is null)
        {
            weights = [];
            return squares;
        }

        _weights = _weights.Length < squares.Length ? new double[2 * squares.Length] : _weights;
        Span<double> shares = _weights.AsSpan(0, squares.Length);
        if (cut)
        {
            _circles.Compute(centre, squares, radius, shares);
        }
        else
        {
            shares.Fill(1);
        }

        if (shifted)
        {
            (SetCovariance overlap, Site[] sites) = (correction.Overlap, to.Sites);
            for (int j = 0; j < shares.Length; j++)
            {
                shares[j] = overlap.Share(sites[Index[j]].X - centre.X, sites[Index[j]].Y - centre.Y);
            }
        }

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
