using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Latent;

/// <summary>A lower triangular matrix with the entries of a <see cref="SparsePattern"/>.</summary>
internal sealed record SparseTriangle(double[] Diagonal, double[] Entries);

/// <summary>
/// Where the inverse Cholesky factor of Vecchia's approximation has entries: in each row, at its set. Threads may share it.
/// </summary>
/// <remarks>Vectors are in its <see cref="Order"/>. Their elements are numbers, or four columns' numbers side by side.</remarks>
internal sealed class SparsePattern
{
    private readonly TermBlock[] _blocks;
    private readonly int[] _starts;
    private readonly int[] _columns;

    /// <summary>Of each row.</summary>
    private readonly Product[][] _products;

    public SparsePattern(SpatialModel model)
    {
        var sets = new ConditioningSets(
            TermBlock.AsObservations(model.Sites, [model.Response]),
            model.Neighbours,
            MaxMinOrder.InSweeps(model.Sites)
        );
        Order = sets.Order;
        _blocks = [.. sets.Blocks()];
        int[][] neighbours = new int[Order.Length][];
        foreach (TermBlock block in _blocks)
        {
            for (int term = 0; term < block.Sets.Length; term++)
            {
                neighbours[block.Rows[term]] = block.Rows.At(block.Sets[term]);
            }
        }

        _starts = new int[Order.Length + 1];
        for (int i = 0; i < Order.Length; i++)
        {
            _starts[i + 1] = _starts[i] + neighbours[i].Length;
        }

        _columns = [.. neighbours.SelectMany(set => set)];
        _products = Array.ConvertAll(neighbours, set => ProductsOf(set, neighbours));
    }

    /// <summary>The row of the data at each place.</summary>
    public int[] Order { get; }

    public SparseTriangle NewTriangle() => new(new double[Order.Length], new double[_columns.Length]);

    /// <summary>
    /// U, for which UᵀU is the precision. Its row is (wᵢ − Σ bⱼwⱼ) / sᵢ, for the kriging weights b and standard deviation s.
    /// </summary>
    public bool TryWhiten(CovarianceModel correlation, double variance, SparseTriangle factor)
    {
        var covariance = new CovarianceFunction(correlation);
        try
        {
            foreach (TermBlock block in _blocks)
            {
                [MethodImpl(Simd.Hot)]
                void Keep(int term, KrigingWeights solution)
                {
                    int row = block.Rows[term];
                    double inverse = 1 / Math.Sqrt(variance * Math.Max(solution.Variance, Jitter.LeastPivot));
                    factor.Diagonal[row] = inverse;
                    for (int k = 0; k < solution.Weights.Length; k++)
                    {
                        factor.Entries[_starts[row] + k] = -inverse * solution.Weights[k];
                    }
                }

                block.Visit(covariance, Keep, default);
            }

            return true;
        }
        catch (ArithmeticException)
        {
            return false;
        }
    }

    /// <summary>
    /// V, for which VᵀV is about UᵀU + W: Cholesky's method from the last row up, with what falls off the pattern dropped.
    /// </summary>
    /// <remarks>
    /// In the max-min order that is little (Schäfer, Katzfuss and Owhadi 2021). Until its row is reached, an entry holds the sum of
    /// UₖᵢUₖⱼ − VₖᵢVₖⱼ over the later rows k.
    /// </remarks>
    [MethodImpl(Simd.Hot)]
    public void Condition(SparseTriangle prior, double[] weights, SparseTriangle posterior)
    {
        (double[] diagonal, double[] entries) = posterior;
        Array.Clear(diagonal);
        Array.Clear(entries);
        for (int i = Order.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<int> columns = _columns.AsSpan(_starts[i].._starts[i + 1]);
            ReadOnlySpan<double> u = prior.Entries.AsSpan(_starts[i], columns.Length);
            Span<double> v = entries.AsSpan(_starts[i], columns.Length);
            double own = prior.Diagonal[i];
            diagonal[i] = Math.Sqrt(own * own + weights[i] + Math.Max(0, diagonal[i]));
            double inverse = 1 / diagonal[i];
            for (int k = 0; k < columns.Length; k++)
            {
                v[k] = (v[k] + own * u[k]) * inverse;
                diagonal[columns[k]] += u[k] * u[k] - v[k] * v[k];
            }

            ref double uFirst = ref MemoryMarshal.GetReference(u);
            ref double vFirst = ref MemoryMarshal.GetReference(v);
            foreach (Product product in _products[i])
            {
                entries[product.Target] +=
                    Unsafe.Add(ref uFirst, product.First) * Unsafe.Add(ref uFirst, product.Second)
                    - Unsafe.Add(ref vFirst, product.First) * Unsafe.Add(ref vFirst, product.Second);
            }
        }
    }

    /// <summary>Overwrites x with Tx.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply<T>(SparseTriangle triangle, T[] x)
        where T : struct
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = MultiplyAdd(triangle.Diagonal[i], x[i], RowProduct(triangle, i, x));
        }
    }

    /// <summary>Overwrites x with Tᵀx.</summary>
    [MethodImpl(Simd.Hot)]
    public void MultiplyTransposed<T>(SparseTriangle triangle, T[] x)
        where T : struct
    {
        for (int i = 0; i < x.Length; i++)
        {
            AddRow(triangle, i, x[i], x);
            x[i] = Times(triangle.Diagonal[i], x[i]);
        }
    }

    /// <summary>Overwrites x with T⁻¹x.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve<T>(SparseTriangle triangle, T[] x)
        where T : struct
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = Times(1 / triangle.Diagonal[i], MultiplyAdd(-1, RowProduct(triangle, i, x), x[i]));
        }
    }

    /// <summary>Overwrites x with T⁻ᵀx.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveTransposed<T>(SparseTriangle triangle, T[] x)
        where T : struct
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = Times(1 / triangle.Diagonal[i], x[i]);
            AddRow(triangle, i, Times(-1, x[i]), x);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T Times<T>(double a, T x)
        where T : struct =>
        typeof(T) == typeof(double) ? (T)(object)(a * (double)(object)x) : (T)(object)(a * (Vector256<double>)(object)x);

    /// <summary>ax + y. The compiler keeps only the branch of its type, and boxes nothing.</summary>
    [MethodImpl(Simd.Inline)]
    private static T MultiplyAdd<T>(double a, T x, T y)
        where T : struct =>
        typeof(T) == typeof(double)
            ? (T)(object)(a * (double)(object)x + (double)(object)y)
            : (T)(object)(a * (Vector256<double>)(object)x + (Vector256<double>)(object)y);

    [MethodImpl(Simd.Inline)]
    private T RowProduct<T>(SparseTriangle triangle, int row, T[] x)
        where T : struct
    {
        ReadOnlySpan<int> columns = _columns.AsSpan(_starts[row].._starts[row + 1]);
        ReadOnlySpan<double> entries = triangle.Entries.AsSpan(_starts[row], columns.Length);
        T sum = default;
        for (int k = 0; k < columns.Length; k++)
        {
            sum = MultiplyAdd(entries[k], x[columns[k]], sum);
        }

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private void AddRow<T>(SparseTriangle triangle, int row, T scale, T[] x)
        where T : struct
    {
        ReadOnlySpan<int> columns = _columns.AsSpan(_starts[row].._starts[row + 1]);
        ReadOnlySpan<double> entries = triangle.Entries.AsSpan(_starts[row], columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            x[columns[k]] = MultiplyAdd(entries[k], scale, x[columns[k]]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private Product[] ProductsOf(int[] set, int[][] neighbours)
    {
        List<Product> products = [];
        for (int a = 0; a < set.Length; a++)
        {
            for (int b = 0; b < set.Length; b++)
            {
                if (set[b] < set[a] && neighbours[set[a]].AsSpan().IndexOf(set[b]) is >= 0 and int k)
                {
                    products.Add(new((byte)a, (byte)b, _starts[set[a]] + k));
                }
            }
        }

        return [.. products];
    }

    /// <summary>Two entries of a row whose product falls on an entry of another row, and that entry.</summary>
    private readonly struct Product(byte first, byte second, int target)
    {
        public readonly int Target = target;
        public readonly byte First = first;
        public readonly byte Second = second;
    }
}
