using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Interpolation;

/// <summary>The multilevel B-splines of Lee, Wolberg and Shin (1997): a smooth surface through values at scattered sites.</summary>
/// <remarks>
/// Each level fits bicubic B-splines to what the levels before it left, on a lattice twice as fine. The lattices are summed as
/// they are refined, so the surface costs one lattice to evaluate.
/// </remarks>
internal sealed class MultilevelSpline
{
    /// <summary>The most cells along a side. The lattice then takes 34 MB.</summary>
    private const int MostCells = 2048;

    private readonly Site _corner;
    private readonly double _side;
    private readonly double _mean;

    /// <summary>The control points of a square lattice, row by row, with one more before its first edge and after its last.</summary>
    private readonly double[] _lattice = new double[16];
    private readonly int _cells = 1;

    /// <param name="region">Holds the sites, and every place at which the surface is wanted.</param>
    public MultilevelSpline(Site[] sites, double[] values, Box region, CancellationToken cancellation)
    {
        _corner = new(region.X.Low, region.Y.Low);
        _side = Math.Max(Math.Max(region.X.Width, region.Y.Width), double.Epsilon);
        _mean = values.Average();

        // Refinement ends when the fit is as exact as single precision, or a cell is a sixteenth of the sites' mean spacing.
        double enough = 1e-7 * values.Max(value => Math.Abs(value - _mean));
        double finest = Math.Min(MostCells, 16 * Math.Sqrt(sites.Length));
        double[] rest = [.. values.Select(value => value - _mean)];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            Approximate(sites, rest);
            rest = [.. sites.Select((site, i) => values[i] - At(site))];
            if (_cells >= finest || rest.All(misfit => Math.Abs(misfit) <= enough))
            {
                return;
            }

            _lattice = RefineRows(RefineRows(_lattice, _cells + 3), 2 * _cells + 3);
            _cells *= 2;
        }
    }

    [MethodImpl(Simd.Hot)]
    public double At(Site site)
    {
        Span<double> weights = stackalloc double[16];
        int first = Locate(site, weights);
        double sum = _mean;
        for (int k = 0; k < 16; k++)
        {
            sum += weights[k] * _lattice[first + k / 4 * (_cells + 3) + k % 4];
        }

        return sum;
    }

    /// <summary>The four uniform cubic B-splines at a position from 0 to 1, and the number of its cell.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Basis(double position, int cells, Span<double> basis)
    {
        int cell = Math.Clamp((int)(position * cells), 0, cells - 1);
        double t = position * cells - cell;
        double s = 1 - t;
        basis[0] = s * s * s / 6;
        basis[1] = (4 + t * t * (3 * t - 6)) / 6;
        basis[2] = (4 + s * s * (3 * s - 6)) / 6;
        basis[3] = t * t * t / 6;
        return cell;
    }

    /// <summary>Gives each row the control points of the same curve on twice as many cells, and transposes.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] RefineRows(double[] lattice, int rows)
    {
        double[] refined = new double[rows * (2 * _cells + 3)];
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < 2 * _cells + 3; i++)
            {
                int at = row * (_cells + 3) + i / 2;
                refined[i * rows + row] =
                    i % 2 == 0 ? (lattice[at] + lattice[at + 1]) / 2 : (lattice[at] + 6 * lattice[at + 1] + lattice[at + 2]) / 8;
            }
        }

        return refined;
    }

    /// <summary>The weights of the sixteen control points about a site, and the number of the first.</summary>
    [MethodImpl(Simd.Hot)]
    private int Locate(Site site, Span<double> weights)
    {
        Span<double> across = stackalloc double[4];
        Span<double> up = stackalloc double[4];
        int first = Basis((site.Y - _corner.Y) / _side, _cells, up) * (_cells + 3) + Basis((site.X - _corner.X) / _side, _cells, across);
        for (int k = 0; k < 16; k++)
        {
            weights[k] = up[k / 4] * across[k % 4];
        }

        return first;
    }

    /// <summary>
    /// Each site proposes the control points of least norm that give its value, φₖ = wₖ z / Σw². Each control point takes the mean of
    /// its proposals, weighted by wₖ².
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Approximate(Site[] sites, double[] values)
    {
        double[] proposed = new double[_lattice.Length];
        double[] total = new double[_lattice.Length];
        double[] weights = new double[16];
        for (int i = 0; i < sites.Length; i++)
        {
            int first = Locate(sites[i], weights);
            double share = values[i] / Vectors.Dot(weights, weights);
            for (int k = 0; k < 16; k++)
            {
                int at = first + k / 4 * (_cells + 3) + k % 4;
                proposed[at] += weights[k] * weights[k] * weights[k] * share;
                total[at] += weights[k] * weights[k];
            }
        }

        for (int at = 0; at < _lattice.Length; at++)
        {
            _lattice[at] += total[at] > 0 ? proposed[at] / total[at] : 0;
        }
    }
}
