using System.Runtime.CompilerServices;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Numerics;

/// <summary>
/// What <see cref="PanelCholesky.Solve"/> gives for any combination Vz of some columns V, at a cost that depends on their number alone.
/// </summary>
/// <remarks>With W = L⁻¹V, the quadratic form is zᵀGz for G = WᵀW, and the border is linear in z. Threads may share it.</remarks>
internal sealed class PanelForm
{
    /// <summary>−T, by panels of its columns, where T is G's diagonal and twice its upper triangle.</summary>
    private readonly AlignedBuffer[] _triangle;

    /// <summary>For each of the columns, a row with its border negated.</summary>
    private readonly AlignedBuffer _border;
    private readonly int _borderRows;

    /// <param name="count">Of the columns.</param>
    /// <param name="column">Writes one of them down a panel's column.</param>
    [MethodImpl(Simd.Hot)]
    public PanelForm(PanelCholesky factor, int count, Action<int, Span<double>> column)
    {
        Rows = Simd.Pad(count, Block);
        _borderRows = factor.BorderedRows - factor.Rows;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_borderRows, Width);
        _border = new AlignedBuffer(Rows * Width);
        _triangle = new AlignedBuffer[Simd.Pad(count, Width) / Width];
        double[][] solved = new double[_triangle.Length][];
        for (int p = 0; p < solved.Length; p++)
        {
            int first = p * Width;
            int end = Math.Min(first + Width, Rows);

            // The products with the columns up to this panel's last are gathered in the rows after its border.
            double[] panel = solved[p] = new double[(factor.BorderedRows + end) * Width];
            for (int c = first; c < Math.Min(end, count); c++)
            {
                column(c, panel.AsSpan(c - first));
            }

            factor.Solve(panel, new double[Width]);
            for (int c = 0; c < end; c += Block)
            {
                Subtract(ref solved[c / Width][c % Width], ref panel[0], factor.BorderedRows + c, factor.Rows);
            }

            _triangle[p] = AlignedBuffer.Of(panel.AsSpan(factor.BorderedRows * Width));
            for (int c = first; c < end; c++)
            {
                for (int k = 0; k < end; k++)
                {
                    _triangle[p].Span[k * Width + c - first] *= 1 + Math.Sign(c - k);
                }

                for (int b = 0; b < _borderRows; b++)
                {
                    _border.Span[c * Width + b] = -panel[(factor.Rows + b) * Width + c - first];
                }
            }
        }
    }

    /// <summary>The padded number of columns. A panel of z has so many rows, and then the border's.</summary>
    public int Rows { get; }

    /// <summary>For each column z of a panel, gives zᵀGz and writes the border.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Span<double> panel, Span<double> quadraticForms)
    {
        ref double start = ref Simd.Start(panel, (Rows + _borderRows) * Width);
        Span<double> products = panel.Slice(Rows * Width, Block * Width);
        Span<double> sums = stackalloc double[Block * Width];
        for (int row = 0; row < Rows; row += Block)
        {
            products.Clear();
            Subtract(ref _triangle[row / Width].Span[row % Width], ref start, Rows, row + Block);
            Vectors.AddProduct(sums, products, panel[(row * Width)..]);
        }

        for (int c = 0; c < Width; c++)
        {
            quadraticForms[c] = sums[c] + sums[Width + c] + sums[2 * Width + c] + sums[3 * Width + c];
        }

        panel.Slice(Rows * Width, _borderRows * Width).Clear();
        for (int row = 0; row < _borderRows; row += Block)
        {
            Subtract(ref _border.Span[row], ref start, Rows + row, Rows);
        }
    }

    /// <inheritdoc cref="Update"/>
    private static void Subtract(ref double lower, ref double panel, int row, int depth)
    {
        if (Simd.IsWide)
        {
            Update<WideLanes>(ref lower, ref panel, row, depth);
        }
        else
        {
            Update<PortableLanes>(ref lower, ref panel, row, depth);
        }
    }
}
