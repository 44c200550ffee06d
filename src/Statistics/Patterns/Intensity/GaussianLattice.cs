using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>Sums of Gaussian kernels at a fixed cost for each event and each site, however wide the kernel.</summary>
/// <remarks>
/// A Gaussian is the convolution of two with half its variance. Events are spread onto a lattice with one, and sites gather from it
/// with the other. At a spacing of σ / 2 the trapezoidal rule errs by 1e-8 of each term, and the cut-off by less, of the peak.
/// </remarks>
internal sealed class GaussianLattice
{
    /// <summary>Nodes on a side of an event's stencil. At its edge the narrower Gaussian is exp(−36); and vectors of 8 divide it.</summary>
    private const int Taps = 24;
    private const int Half = Taps / 2;

    private static readonly double[] Offsets = [.. Enumerable.Range(1 - Half, Taps).Select(offset => (double)offset)];

    private readonly double _left;
    private readonly double _bottom;
    private readonly double _spacing;
    private readonly int _columns;
    private readonly double[] _nodes;

    /// <param name="weights">For each event; null if all are 1.</param>
    public GaussianLattice(Site[] events, Box bounds, double sigma, double[]? weights = null)
    {
        _left = bounds.X.Low;
        _bottom = bounds.Y.Low;
        _spacing = sigma / 2;
        _columns = (int)(bounds.X.Width / _spacing) + Taps + 1;
        _nodes = new double[_columns * ((int)(bounds.Y.Width / _spacing) + Taps + 1)];
        for (int i = 0; i < events.Length; i++)
        {
            double weight = weights?[i] ?? 1;
            _ = Simd.IsWide ? Visit<WideLanes>(events[i], spread: true, weight) : Visit<PortableLanes>(events[i], spread: true, weight);
        }
    }

    /// <summary>About how many nodes a lattice has.</summary>
    public static double Size(Box bounds, double sigma) => (2 * bounds.X.Width / sigma + Taps) * (2 * bounds.Y.Width / sigma + Taps);

    /// <summary>The sum of the kernels at a site within the bounds.</summary>
    /// <remarks>With a spacing s, each half is exp(−d² / 4s²) / (4πs²), and a node stands for the area s².</remarks>
    public double At(Site site) =>
        (Simd.IsWide ? Visit<WideLanes>(site, spread: false) : Visit<PortableLanes>(site, spread: false))
        / (16 * Math.PI * Math.PI * _spacing * _spacing);

    /// <summary>Spreads an event onto the nodes around it, or else gathers their weighted sum.</summary>
    [MethodImpl(Simd.Hot)]
    private double Visit<T>(Site site, bool spread, double weight = 1)
        where T : struct, ILanes<T>
    {
        double x = Math.Max(0, (site.X - _left) / _spacing);
        double y = Math.Max(0, (site.Y - _bottom) / _spacing);
        ref double offsets = ref Offsets[0];
        ref double corner = ref Simd.Start(_nodes.AsSpan((int)y * _columns + (int)x), (Taps - 1) * _columns + Taps);
        Span<double> rows = stackalloc double[Taps];
        for (int tap = 0; tap < Taps; tap += T.Count)
        {
            T gap = T.Load(ref offsets, tap) - (y - (int)y);
            LaneMath.Exp(gap * gap * -0.25).Store(ref rows[0], tap);
        }

        T sum = 0.0;
        for (int tap = 0; tap < Taps; tap += T.Count)
        {
            T gap = T.Load(ref offsets, tap) - (x - (int)x);
            T across = LaneMath.Exp(gap * gap * -0.25) * weight;
            T column = 0.0;
            for (int row = 0, at = tap; row < Taps; row++, at += _columns)
            {
                if (spread)
                {
                    T.MultiplyAdd(across, rows[row], T.Load(ref corner, at)).Store(ref corner, at);
                }
                else
                {
                    column = T.MultiplyAdd(T.Load(ref corner, at), rows[row], column);
                }
            }

            sum = T.MultiplyAdd(across, column, sum);
        }

        return sum.Sum();
    }
}
