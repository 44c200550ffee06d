using System.Runtime.CompilerServices;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Numerics;

/// <summary>The factorisation A = LLᵀ, in place, of a matrix bordered by extra columns B, which come out as L⁻¹B.</summary>
/// <remarks>
/// The upper triangle is held in panels of <see cref="Width"/> columns, so that factorising and solving share one kernel.
/// The order is padded to a multiple of four with an identity block.
/// </remarks>
internal sealed class PanelCholesky
{
    private readonly int _order;
    private readonly int[] _panelStart;
    private readonly DiagonalBlock[] _diagonal;
    private readonly AlignedBuffer _storage;

    public PanelCholesky(int order, int extraColumns)
    {
        _order = order;
        Rows = Simd.Pad(order, Block);
        BorderedRows = Rows + Simd.Pad(extraColumns, Block);
        _panelStart = new int[Simd.Pad(BorderedRows, Width) / Width + 1];
        for (int panel = 1; panel < _panelStart.Length; panel++)
        {
            _panelStart[panel] = checked(_panelStart[panel - 1] + Math.Min(Rows, panel * Width) * Width);
        }

        _diagonal = new DiagonalBlock[Rows / Block];
        _storage = new AlignedBuffer(_panelStart[^1]);
    }

    public int Order => _order;

    /// <summary>The padded order, which is also the number of the first extra column.</summary>
    public int Rows { get; }

    /// <summary>The rows of a panel that <see cref="Solve"/> takes.</summary>
    public int BorderedRows { get; }

    /// <summary>The entries, at <see cref="IndexOf"/>. Before a factorisation, every other place must be zero.</summary>
    public Span<double> Storage => _storage.Span;

    public int IndexOf(int row, int column) => _panelStart[column / Width] + row * Width + column % Width;

    /// <summary>Factorises; false when a pivot (a conditional variance) is not above <paramref name="leastPivot"/>.</summary>
    /// <param name="more">For each row, what is added to the diagonal; empty for nothing.</param>
    public bool TryFactorise(double diagonal, double leastPivot, ReadOnlySpan<double> more = default)
    {
        Span<double> storage = Storage;
        for (int i = 0; i < Rows; i++)
        {
            storage[IndexOf(i, i)] = i < _order ? diagonal + (more.IsEmpty ? 0 : more[i]) : 1;
        }

        return Simd.IsWide ? TryFactorise<WideLanes>(leastPivot) : TryFactorise<PortableLanes>(leastPivot);
    }

    /// <summary>log |A|.</summary>
    public double LogDeterminant()
    {
        double sum = 0;
        foreach (ref DiagonalBlock block in _diagonal.AsSpan())
        {
            sum -= 2 * Math.Log(block.Inverse0 * block.Inverse1 * block.Inverse2 * block.Inverse3);
        }

        return sum;
    }

    /// <summary>
    /// For each column c of a panel, overwrites c with L⁻¹c, gives cᵀA⁻¹c, and subtracts BᵀA⁻¹c from the rows after
    /// <see cref="Rows"/>.
    /// </summary>
    /// <param name="zeros">So many leading rows of the panel are known to be zero. They stay so, and are passed over.</param>
    public void Solve(Span<double> panel, Span<double> quadraticForms, int zeros = 0)
    {
        int first = Math.Clamp(zeros, 0, Rows) / Block * Block;
        ref double start = ref Simd.Start(panel, BorderedRows * Width);
        ref double forms = ref Simd.Start(quadraticForms, Width);
        if (Simd.IsWide)
        {
            Solve<WideLanes>(ref start, ref forms, first);
        }
        else
        {
            Solve<PortableLanes>(ref start, ref forms, first);
        }
    }

    /// <summary>Overwrites each column c of a panel with L⁻ᵀc.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveTransposed(Span<double> panel)
    {
        Span<double> storage = Storage;
        double[] row = new double[_order];
        for (int i = _order - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < _order; j++)
            {
                row[j] = -storage[IndexOf(i, j)];
            }

            Span<double> solution = panel.Slice(i * Width, Width);
            PanelRows.AddCombination(row.AsSpan(i + 1), panel[((i + 1) * Width)..], solution);
            foreach (ref double value in solution)
            {
                value /= storage[IndexOf(i, i)];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool TryFactorise<T>(double leastPivot)
        where T : struct, ILanes<T>
    {
        for (int first = 0; first < BorderedRows; first += Width)
        {
            ref double panel = ref Unsafe.Add(ref _storage.Start, _panelStart[first / Width]);
            for (int row = 0; row < Math.Min(Rows, first + Width); row += Block)
            {
                Update<T>(ref Lower(row), ref panel, row, row);
                ref double rows = ref Unsafe.Add(ref panel, row * Width);
                ref DiagonalBlock block = ref _diagonal[row / Block];
                if (row >= first && !(block.Factorise(ref Unsafe.Add(ref rows, row - first)) > leastPivot))
                {
                    return false;
                }

                Substitute<T>(ref block, ref rows);
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Solve<T>(ref double panel, ref double quadraticForms, int first)
        where T : struct, ILanes<T>
    {
        ref double rest = ref Unsafe.Add(ref panel, first * Width);
        for (int row = first; row < BorderedRows; row += Block)
        {
            Update<T>(ref Unsafe.Add(ref Lower(row), first * Width), ref rest, row - first, Math.Min(row, Rows) - first);
            if (row < Rows)
            {
                Substitute<T>(ref _diagonal[row / Block], ref Unsafe.Add(ref panel, row * Width));
            }
        }

        SumSquares<T>(ref panel, _order, ref quadraticForms);
    }

    [MethodImpl(Simd.Inline)]
    private ref double Lower(int row) => ref Unsafe.Add(ref _storage.Start, IndexOf(0, row));
}
