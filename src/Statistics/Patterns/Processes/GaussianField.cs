using System.Numerics;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.IntegralTransforms;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>A stationary Gaussian field of unit variance on a grid, by circulant embedding (Wood and Chan 1994).</summary>
/// <remarks>The torus grows until its negative eigenvalues are negligible, or it reaches its limit; they are then dropped.</remarks>
internal sealed class GaussianField
{
    public const int MaxSide = 512;

    private readonly Grid _grid;
    private readonly int _columns;
    private readonly double[] _amplitudes;

    /// <param name="correlation">The correlation, as a function of the distance over the scale.</param>
    public GaussianField(Box bounds, double scale, Func<double, double> correlation)
    {
        _grid = GridFor(bounds, scale);
        int rows = (int)BitOperations.RoundUpToPowerOf2((uint)_grid.Rows);
        _columns = (int)BitOperations.RoundUpToPowerOf2((uint)_grid.Columns);
        double[] eigenvalues;
        do
        {
            _columns *= 2;
            rows *= 2;
            var torus = new Complex[_columns * rows];
            for (int cell = 0; cell < torus.Length; cell++)
            {
                (int row, int column) = Math.DivRem(cell, _columns);
                int down = Math.Min(row, rows - row);
                int across = Math.Min(column, _columns - column);

                // The torus is symmetric, so three quarters of it are copies.
                torus[cell] =
                    down * _columns + across < cell
                        ? torus[down * _columns + across]
                        : correlation(double.Hypot(across * _grid.CellWidth, down * _grid.CellHeight) / scale);
            }

            Transform(torus, _columns);
            eigenvalues = Array.ConvertAll(torus, value => value.Real);
        } while (eigenvalues.Sum(value => Math.Max(0, -value)) > 1e-3 * eigenvalues.Length && eigenvalues.Length < MaxSide * MaxSide);

        // Scaling what is left restores a variance of 1.
        double total = eigenvalues.Sum(value => Math.Max(0, value));
        _amplitudes = Array.ConvertAll(eigenvalues, value => Math.Sqrt(Math.Max(0, value) / total));
    }

    public static Grid GridFor(Box bounds, double scale) => Grid.Over(bounds, scale / 6, 32, MaxSide);

    public Surface Draw(RandomStream random)
    {
        Complex[] noise = Array.ConvertAll(_amplitudes, amplitude =>
            Complex.FromPolarCoordinates(amplitude * Math.Sqrt(-2 * Math.Log(random.Uniform())), Math.Tau * random.Uniform())
        );
        Transform(noise, _grid.Columns);
        return new(
            _grid,
            [.. Enumerable.Range(0, _grid.Count).Select(cell => noise[cell / _grid.Columns * _columns + cell % _grid.Columns].Real)]
        );
    }

    /// <summary>The two-dimensional Fourier transform, of which only the first columns are finished.</summary>
    private void Transform(Complex[] values, int wanted)
    {
        Complex[] row = new Complex[_columns];
        Complex[] column = new Complex[values.Length / _columns];
        for (int start = 0; start < values.Length; start += _columns)
        {
            Array.Copy(values, start, row, 0, _columns);
            Fourier.Forward(row, FourierOptions.NoScaling);
            row.CopyTo(values, start);
        }

        for (int c = 0; c < wanted; c++)
        {
            for (int r = 0; r < column.Length; r++)
            {
                column[r] = values[r * _columns + c];
            }

            Fourier.Forward(column, FourierOptions.NoScaling);
            for (int r = 0; r < column.Length; r++)
            {
                values[r * _columns + c] = column[r];
            }
        }
    }
}
