using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Kriging;

/// <summary>Eight small kriging systems of one size, solved at once: each number is a vector with a lane for each system.</summary>
/// <remarks>
/// The rows are the lower triangle of C, then the columns of the design, then one right-hand side for each response. The
/// algebra is that of <see cref="GlobalKriging"/>, and ends in the weights λ = L⁻ᵀ(v + Q(t − Qᵀv)).
/// </remarks>
internal sealed class LaneSystems(int trendColumns, int sides)
{
    public const int Lanes = Simd.MaxLanes;

    /// <summary>Rows are updated four at a time, so this many spare ones follow the last.</summary>
    private const int Spare = 3;

    /// <summary>For each side, its row of the design, and then what the solution adds to the prior variance.</summary>
    private readonly AlignedBuffer _targets = new(sides * (trendColumns + 1) * Lanes);

    /// <summary>The least pivot of each system.</summary>
    private readonly AlignedBuffer _leastPivots = new(Lanes);
    private AlignedBuffer _storage;
    private int[] _starts = [];
    private int _order = -1;

    /// <summary>Makes room for systems of an order, and zeroes them.</summary>
    public void Reset(int order)
    {
        if (order != _order)
        {
            _order = order;
            _starts = new int[order + trendColumns + sides + Spare + 1];
            for (int row = 1; row < _starts.Length; row++)
            {
                _starts[row] = _starts[row - 1] + Math.Min(row, order) * Lanes;
            }

            // Growing by half keeps ever larger neighbourhoods from allocating each time.
            if (_storage.Length <= _starts[^1])
            {
                _storage = new AlignedBuffer(_starts[^1] * 3 / 2 + 1);
            }
        }

        _storage.Span[.._starts[^1]].Clear();
        _targets.Span.Clear();
    }

    public Span<double> Row(int row) => _storage.Span[_starts[row].._starts[row + 1]];

    public Span<double> DesignColumn(int column) => Row(_order + column);

    /// <summary>The covariances with the target, and after <see cref="Solve"/> the weights.</summary>
    public Span<double> Side(int side) => Row(_order + trendColumns + side);

    public Span<double> TargetTrend(int side) => _targets.Span.Slice(side * (trendColumns + 1) * Lanes, trendColumns * Lanes);

    /// <summary>The kriging variance less the prior one; NaN if the trend at the target is not estimable.</summary>
    public double VarianceChange(int side, int lane) => _targets.Span[(side * (trendColumns + 1) + trendColumns) * Lanes + lane];

    public bool IsSingular(int lane) => !(_leastPivots.Span[lane] > Jitter.LeastPivot);

    public void Solve()
    {
        if (Simd.IsWide)
        {
            Solve<WideLanes>();
        }
        else
        {
            Solve<PortableLanes>();
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T Dot<T>(ref double a, ref double b, int length)
        where T : struct, ILanes<T>
    {
        T sum = 0.0;
        for (nint k = 0; k < length; k += Lanes)
        {
            sum = T.MultiplyAdd(T.Load(ref a, k), T.Load(ref b, k), sum);
        }

        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private static void AddScaled<T>(ref double target, T scale, ref double source, int length)
        where T : struct, ILanes<T>
    {
        for (nint k = 0; k < length; k += Lanes)
        {
            T.MultiplyAdd(scale, T.Load(ref source, k), T.Load(ref target, k)).Store(ref target, k);
        }
    }

    [MethodImpl(Simd.Inline)]
    private ref double Start(int row, int lane) => ref Unsafe.Add(ref _storage.Start, _starts[row] + lane);

    [MethodImpl(Simd.Inline)]
    private ref double Target(int side, int lane) => ref Unsafe.Add(ref _targets.Start, side * (trendColumns + 1) * Lanes + lane);

    private void Solve<T>()
        where T : struct, ILanes<T>
    {
        for (int lane = 0; lane < Lanes; lane += T.Count)
        {
            Factorise<T>(lane);
            Orthonormalise<T>(lane);
            Weigh<T>(lane);
        }
    }

    /// <summary>Cholesky's factorisation, two columns at a time, which also whitens the rows after C.</summary>
    /// <remarks>
    /// The diagonal is left as its reciprocal. Four rows against two take six loads for eight products, and fit the sixteen registers of
    /// AVX2.
    /// </remarks>
    [MethodImpl(Simd.Hot)]
    private void Factorise<T>(int lane)
        where T : struct, ILanes<T>
    {
        T least = 1.0;
        ref double storage = ref Start(0, lane);
        int[] starts = _starts;
        for (int j = 0, rows = _order + trendColumns + sides; j < _order; j += 2)
        {
            ref double pivotRow = ref Unsafe.Add(ref storage, starts[j]);
            ref double nextRow = ref Unsafe.Add(ref storage, starts[j + 1]);
            nint at = j * Lanes;
            nint next = at + Lanes;

            // 1 / L(j, j), 1 / L(j + 1, j + 1) and L(j + 1, j), which the first four rows give to the others.
            T inverse = 0.0;
            T nextInverse = 0.0;
            T link = 0.0;
            for (int i = j; i < rows; i += 4)
            {
                ref double a = ref Unsafe.Add(ref storage, starts[i]);
                ref double b = ref Unsafe.Add(ref storage, starts[i + 1]);
                ref double c = ref Unsafe.Add(ref storage, starts[i + 2]);
                ref double d = ref Unsafe.Add(ref storage, starts[i + 3]);

                // The products of rows a to d with the pivot row, and with the next one.
                (T a0, T b0, T c0, T d0) = (0.0, 0.0, 0.0, 0.0);
                (T a1, T b1, T c1, T d1) = (0.0, 0.0, 0.0, 0.0);
                for (nint k = 0; k < at; k += Lanes)
                {
                    T l = T.Load(ref pivotRow, k);
                    T m = T.Load(ref nextRow, k);
                    T x = T.Load(ref a, k);
                    a0 = T.MultiplyAdd(l, x, a0);
                    a1 = T.MultiplyAdd(m, x, a1);
                    x = T.Load(ref b, k);
                    b0 = T.MultiplyAdd(l, x, b0);
                    b1 = T.MultiplyAdd(m, x, b1);
                    x = T.Load(ref c, k);
                    c0 = T.MultiplyAdd(l, x, c0);
                    c1 = T.MultiplyAdd(m, x, c1);
                    x = T.Load(ref d, k);
                    d0 = T.MultiplyAdd(l, x, d0);
                    d1 = T.MultiplyAdd(m, x, d1);
                }

                a0 = T.Load(ref a, at) - a0;
                if (i == j)
                {
                    // Row a is the pivot row. Scaling a 1 in its place stores the diagonal's inverse.
                    least = T.IfLess(a0, least, a0, least);
                    inverse = (T)1.0 / T.Sqrt(a0);
                    a0 = 1.0;
                }

                a0 *= inverse;
                a0.Store(ref a, at);
                b0 = (T.Load(ref b, at) - b0) * inverse;
                b0.Store(ref b, at);
                c0 = (T.Load(ref c, at) - c0) * inverse;
                c0.Store(ref c, at);
                d0 = (T.Load(ref d, at) - d0) * inverse;
                d0.Store(ref d, at);
                if (j + 1 == _order)
                {
                    continue;
                }

                link = i == j ? b0 : link;
                b1 = T.Load(ref b, next) - T.MultiplyAdd(b0, link, b1);
                if (i == j)
                {
                    least = T.IfLess(b1, least, b1, least);
                    nextInverse = (T)1.0 / T.Sqrt(b1);
                    b1 = 1.0;
                }
                else
                {
                    ((T.Load(ref a, next) - T.MultiplyAdd(a0, link, a1)) * nextInverse).Store(ref a, next);
                }

                (b1 * nextInverse).Store(ref b, next);
                ((T.Load(ref c, next) - T.MultiplyAdd(c0, link, c1)) * nextInverse).Store(ref c, next);
                ((T.Load(ref d, next) - T.MultiplyAdd(d0, link, d1)) * nextInverse).Store(ref d, next);
            }
        }

        least.Store(ref _leastPivots.Start, lane);
    }

    /// <summary>
    /// Modified Gram-Schmidt on the design, carrying each target's row along to t, by the rules of <see cref="WhitenedTrend"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Orthonormalise<T>(int lane)
        where T : struct, ILanes<T>
    {
        int length = _order * Lanes;
        T longest = 0.0;
        for (int j = 0; j < trendColumns; j++)
        {
            ref double column = ref Start(_order + j, lane);
            longest = T.Max(longest, Dot<T>(ref column, ref column, length));
            for (int i = 0; i < j; i++)
            {
                T along = Dot<T>(ref Start(_order + i, lane), ref column, length) * -1.0;
                AddScaled(ref column, along, ref Start(_order + i, lane), length);
                for (int side = 0; side < sides; side++)
                {
                    ref double t = ref Target(side, lane);
                    T.MultiplyAdd(along, T.Load(ref t, i * Lanes), T.Load(ref t, j * Lanes)).Store(ref t, j * Lanes);
                }
            }

            T square = Dot<T>(ref column, ref column, length);
            T inverse = T.IfLess(longest * (WhitenedTrend.Dependent * WhitenedTrend.Dependent), square, (T)1.0 / T.Sqrt(square), 0.0);
            for (nint k = 0; k < length; k += Lanes)
            {
                (T.Load(ref column, k) * inverse).Store(ref column, k);
            }

            for (int side = 0; side < sides; side++)
            {
                T rest = T.Load(ref Target(side, lane), j * Lanes);
                T.IfLess(0.0, inverse, rest * inverse, T.IfLess(T.Abs(rest), WhitenedTrend.Estimable, 0.0, double.NaN))
                    .Store(ref Target(side, lane), j * Lanes);
            }
        }
    }

    /// <summary>Adds Q(t − Qᵀv) to v, and solves backwards for the weights. The variance changes by |t − Qᵀv|² − |v|².</summary>
    [MethodImpl(Simd.Hot)]
    private void Weigh<T>(int lane)
        where T : struct, ILanes<T>
    {
        int length = _order * Lanes;
        for (int side = 0; side < sides; side++)
        {
            ref double v = ref Start(_order + trendColumns + side, lane);
            ref double t = ref Target(side, lane);
            T change = Dot<T>(ref v, ref v, length) * -1.0;
            for (int j = 0; j < trendColumns; j++)
            {
                T gap = T.Load(ref t, j * Lanes) - Dot<T>(ref Start(_order + j, lane), ref v, length);
                change = T.MultiplyAdd(gap, gap, change);
                AddScaled(ref v, gap, ref Start(_order + j, lane), length);
            }

            change.Store(ref t, trendColumns * Lanes);
            for (int i = _order - 1; i >= 0; i--)
            {
                ref double row = ref Start(i, lane);
                T weight = T.Load(ref v, i * Lanes) * T.Load(ref row, i * Lanes);
                weight.Store(ref v, i * Lanes);
                AddScaled(ref v, weight * -1.0, ref row, i * Lanes);
            }
        }
    }
}
