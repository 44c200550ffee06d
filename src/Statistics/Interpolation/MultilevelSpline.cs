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
    private const int MostCells = 2048;

    private readonly Site _corner;
    private readonly double _side,
        _mean;

    /// <summary>The control points of a square lattice, row by row, with one more before its first edge and after its last.</summary>
    private readonly double[] _lattice = new double[16];
    private readonly int _cells = 1;

    /// <param name="region">Holds the sites, and every place at which the surface is wanted.</param>
    public MultilevelSpline(Site[] sites, double[] values, Box region, CancellationToken cancellation)
    {
        (_corner, _side, _mean) = (
            new(region.X.Low, region.Y.Low),
            Math.Max(Math.Max(region.X.Width, region.Y.Width), double.Epsilon),
            values.Average()
        );
        double enough = 1e-7 * values.Max(value => Math.Abs(value - _mean)),
            finest = Math.Min(MostCells, 16 * Math.Sqrt(sites.Length));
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

    [MethodImpl(Simd.Inline)]
    private static int Basis(double position, int cells, Span<double> basis)
    {
        int cell = Math.Clamp((int)(position * cells), 0, cells - 1);
        double t = position * cells - cell,
            s = 1 - t;
        (basis[0], basis[1], basis[2], basis[3]) = (
            s * s * s / 6,
            (4 + t * t * (3 * t - 6)) / 6,
            (4 + s * s * (3 * s - 6)) / 6,
            t * t * t / 6
        );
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
        Span<double> across = stackalloc double[4],
            up = stackalloc double[4];
        int first = Basis((site.Y - _corner.Y) / _side, _cells, up) * (_cells + 3) + Basis((site.X - _corner.X) / _side, _cells, across);
        for (int k = 0; k < 16; k++)
        {
            weights[k] = up[k / 4] * across[k % 4];
        }

        return first;
    }

    /// <summary>
    /// Each site asks for the least control points that would give its value. Each control point averages what it is asked.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Approximate(Site[] sites, double[] values)
    {
        double[] asked = new double[_lattice.Length],
            total = new double[_lattice.Length],
            weights = new double[16];
        for (int i = 0; i < sites.Length; i++)
        {
            int first = Locate(sites[i], weights);
            double share = values[i] / Vectors.Dot(weights, weights);
            for (int k = 0; k < 16; k++)
            {
                int at = first + k / 4 * (_cells + 3) + k % 4;
                asked[at] += weights[k] * weights[k] * weights[k] * share;
                total[at] += weights[k] * weights[k];
            }
        }

        for (int at = 0; at < _lattice.Length; at++)
        {
            _lattice[at] += total[at] > 0 ? asked[at] / total[at] : 0;
        }
    }
}
