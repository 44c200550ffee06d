using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>Convolves the masses in a grid's cells with a kernel. Threads may share one.</summary>
/// <remarks>The sums are direct, so that masses of one sign never give the other, as they do through a Fourier transform.</remarks>
internal sealed class GridSmoother
{
    /// <summary>The fewest columns and rows that a grid may have.</summary>
    public const int LeastSide = 2 * Simd.MaxLanes;

    /// <summary>On each side of a cell, to average a kernel that has an edge.</summary>
    private const int Samples = 4;

    /// <summary>In σ. The sums stop here, where the Gaussian has fallen to 1.5e-8 of its peak.</summary>
    private const double Cutoff = 6;

    /// <summary>In σ. A block of rows reads a little past the cutoff; from here on it finds zeros, not slow subnormal numbers.</summary>
    private const double Negligible = 8;

    private readonly Grid _grid;
    private readonly int _reachX;
    private readonly int _reachY;

    /// <summary>For a Gaussian, its two factors at every offset, the least first. Otherwise the first is the stencil, row by row.</summary>
    private readonly double[] _across;
    private readonly double[] _down = [];

    /// <param name="power">2 for the square of the kernel.</param>
    public GridSmoother(Grid grid, SmoothingKernel kernel, int power = 1)
    {
        double reach = Math.Min(kernel.Reach, Cutoff * kernel.Sigma);
        _grid = grid;
        _reachX = (int)Math.Min(reach / grid.CellWidth + 0.5, grid.Columns - 1);
        _reachY = (int)Math.Min(reach / grid.CellHeight + 0.5, grid.Rows - 1);
        if (kernel.Shape == KernelShape.Gaussian)
        {
            _across = GaussianFactor(kernel, power, grid.Columns, grid.CellWidth);
            _down = GaussianFactor(kernel, power, grid.Rows, grid.CellHeight);
        }
        else
        {
            _across = Stencil(kernel, power, reach);
        }
    }

    public double[] Smooth(ReadOnlySpan<double> masses)
    {
        double[] sums = new double[_grid.Count];
        Smooth(masses, new double[_grid.Count], sums);
        return sums;
    }

    /// <summary>Gives Σ k(u − c) m(c) at each cell's centre u.</summary>
    public void Smooth(ReadOnlySpan<double> masses, Span<double> scratch, Span<double> sums)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(_grid.Columns, _grid.Rows), LeastSide);
        if (_down.Length == 0)
        {
            Scatter(masses, sums);
        }
        else if (Simd.IsWide)
        {
            Separate<WideLanes>(
                ref Simd.Start(masses, _grid.Count),
                ref Simd.Start(scratch, _grid.Count),
                ref Simd.Start(sums, _grid.Count)
            );
        }
        else
        {
            Separate<PortableLanes>(
                ref Simd.Start(masses, _grid.Count),
                ref Simd.Start(scratch, _grid.Count),
                ref Simd.Start(sums, _grid.Count)
            );
        }
    }

    /// <summary>A Gaussian is the product of √peak exp(−z² / 2) along each axis, with z the offset in σ.</summary>
    private static double[] GaussianFactor(SmoothingKernel kernel, int power, int cells, double size) =>
        [
            .. Enumerable
                .Range(1 - cells, 2 * cells - 1)
                .Select(offset => offset * size / kernel.Sigma)
                .Select(z => Math.Abs(z) > Negligible ? 0 : Math.Pow(Math.Sqrt(kernel.Peak) * Math.Exp(-z * z / 2), power)),
        ];

    /// <summary>
    /// Four rows and two vectors of the product of two matrices, each given by its first entry and its stride between rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Multiply<T>(
        ref double left,
        nint leftStride,
        ref double right,
        nint rightStride,
        int depth,
        ref double product,
        nint stride
    )
        where T : struct, ILanes<T>
    {
        T a0 = 0.0;
        T a1 = 0.0;
        T b0 = 0.0;
        T b1 = 0.0;
        T c0 = 0.0;
        T c1 = 0.0;
        T d0 = 0.0;
        T d1 = 0.0;
        for (nint k = 0, at = 0; k < depth; k++, at += rightStride)
        {
            T x0 = T.Load(ref right, at);
            T x1 = T.Load(ref right, at + T.Count);
            ref double column = ref Unsafe.Add(ref left, k);
            T a = column;
            T b = Unsafe.Add(ref column, leftStride);
            T c = Unsafe.Add(ref column, 2 * leftStride);
            T d = Unsafe.Add(ref column, 3 * leftStride);
            a0 = T.MultiplyAdd(a, x0, a0);
            a1 = T.MultiplyAdd(a, x1, a1);
            b0 = T.MultiplyAdd(b, x0, b0);
            b1 = T.MultiplyAdd(b, x1, b1);
            c0 = T.MultiplyAdd(c, x0, c0);
            c1 = T.MultiplyAdd(c, x1, c1);
            d0 = T.MultiplyAdd(d, x0, d0);
            d1 = T.MultiplyAdd(d, x1, d1);
        }

        a0.Store(ref product, 0);
        a1.Store(ref product, T.Count);
        b0.Store(ref product, stride);
        b1.Store(ref product, stride + T.Count);
        c0.Store(ref product, 2 * stride);
        c1.Store(ref product, 2 * stride + T.Count);
        d0.Store(ref product, 3 * stride);
        d1.Store(ref product, 3 * stride + T.Count);
    }

    /// <summary>Averages a kernel that has an edge over each cell within its reach.</summary>
    private double[] Stencil(SmoothingKernel kernel, int power, double reach)
    {
        int width = 2 * _reachX + 1;
        double[] stencil = new double[width * (2 * _reachY + 1)];
        Span<double> squares = stackalloc double[Samples * Samples];
        for (int cell = 0; cell < stencil.Length; cell++)
        {
            int inside = 0;
            for (int sample = 0; sample < squares.Length; sample++)
            {
                double x = (cell % width - _reachX + (sample % Samples + 0.5) / Samples - 0.5) * _grid.CellWidth;
                double y = (cell / width - _reachY + (sample / Samples + 0.5) / Samples - 0.5) * _grid.CellHeight;
                double square = x * x + y * y;
                if (square <= reach * reach)
                {
                    squares[inside] = square;
                    inside++;
                }
            }

            stencil[cell] = Math.Pow(kernel.Sum(squares[..inside]) / squares.Length, power);
        }

        // A kernel that is narrower than the samples stays in its own cell.
        if (!stencil.Any(weight => weight > 0))
        {
            stencil[stencil.Length / 2] = Math.Pow(_grid.CellArea, -power);
        }

        return stencil;
    }

    /// <summary>Two products with banded Toeplitz matrices, whose rows are one array read from ever earlier places.</summary>
    /// <remarks>The last block of rows or columns is moved back to end at the edge, and so repeats a little work.</remarks>
    [MethodImpl(Simd.Hot)]
    private void Separate<T>(ref double masses, ref double scratch, ref double sums)
        where T : struct, ILanes<T>
    {
        int columns = _grid.Columns;
        int rows = _grid.Rows;
        int width = 2 * T.Count;
        for (int block = 0; block < rows; block += 4)
        {
            int row = Math.Min(block, rows - 4);
            int top = Math.Max(0, row - _reachY);
            int depth = Math.Min(rows, row + 4 + _reachY) - top;
            for (int strip = 0; strip < columns; strip += width)
            {
                int column = Math.Min(strip, columns - width);
                Multiply<T>(
                    ref _down[rows - 1 + top - row],
                    -1,
                    ref Unsafe.Add(ref masses, top * columns + column),
                    columns,
                    depth,
                    ref Unsafe.Add(ref scratch, column),
                    columns
                );
            }

            for (int strip = 0; strip < columns; strip += width)
            {
                int column = Math.Min(strip, columns - width);
                int first = Math.Max(0, column - _reachX);
                Multiply<T>(
                    ref Unsafe.Add(ref scratch, first),
                    columns,
                    ref _across[columns - 1 + column - first],
                    -1,
                    Math.Min(columns, column + width + _reachX) - first,
                    ref Unsafe.Add(ref sums, row * columns + column),
                    columns
                );
            }
        }
    }

    /// <summary>Adds the stencil, times its mass, about each cell that has one.</summary>
    [MethodImpl(Simd.Hot)]
    private void Scatter(ReadOnlySpan<double> masses, Span<double> sums)
    {
        sums.Clear();
        for (int cell = 0; cell < _grid.Count; cell++)
        {
            (int row, int column) = Math.DivRem(cell, _grid.Columns);
            int first = Math.Max(0, column - _reachX);
            int length = Math.Min(_grid.Columns, column + _reachX + 1) - first;
            for (int to = Math.Max(0, row - _reachY); masses[cell] != 0 && to < Math.Min(_grid.Rows, row + _reachY + 1); to++)
            {
                Vectors.AddScaled(
                    sums.Slice(to * _grid.Columns + first, length),
                    masses[cell],
                    _across.AsSpan((to - row + _reachY) * (2 * _reachX + 1) + first - column + _reachX)
                );
            }
        }
    }
}
