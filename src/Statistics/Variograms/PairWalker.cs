using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>Sums over every unordered pair of sites, for two variables u and v, which may be one. No pair is kept.</summary>
/// <remarks>Sites are grouped into compact blocks, so that a block beyond the cutoff is passed over whole.</remarks>
internal sealed class PairWalker
{
    private const int Block = 64;

    /// <summary>Successive pairs often share a class. Adding them to different copies of it keeps them from waiting in turn.</summary>
    private const int Copies = 4;

    private readonly NeighbourTree.Node[] _blocks;
    private readonly AlignedBuffer _x;
    private readonly AlignedBuffer _y;
    private readonly AlignedBuffer _u;
    private readonly AlignedBuffer _v;

    public PairWalker(Site[] sites, double[] u, double[] v)
    {
        var tree = new NeighbourTree(sites, Block);
        _blocks = [.. tree.Nodes.Where(node => node.Second == 0)];
        AlignedBuffer Arrange(Func<int, double> value) => AlignedBuffer.Of([.. tree.Order.Select(value)]);
        _x = Arrange(i => sites[i].X);
        _y = Arrange(i => sites[i].Y);
        _u = Arrange(i => u[i]);
        _v = Arrange(i => v[i]);
    }

    /// <summary>The sums over one of several parts of the pairs, which are of nearly equal size.</summary>
    public PairSums Sum<TClasses>(TClasses classes, bool robust, int part, int parts, CancellationToken cancellation)
        where TClasses : struct, ILagClasses
    {
        Span<double> copies = new AlignedBuffer((classes.Count + 2) * Copies * PairSums.Fields).Span;
        Span<double> scratch = new AlignedBuffer(4 * Block).Span;
        for (int block = part; block < _blocks.Length; block += parts)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Simd.IsWide)
            {
                Sum<TClasses, WideLanes>(classes, robust, block, copies, ref scratch[0]);
            }
            else
            {
                Sum<TClasses, PortableLanes>(classes, robust, block, copies, ref scratch[0]);
            }
        }

        // Class 0 holds the pairs that count nowhere, and is passed over.
        double[] sums = new double[classes.Count * PairSums.Fields];
        for (int i = 0; i < sums.Length * Copies; i++)
        {
            sums[i / (Copies * PairSums.Fields) * PairSums.Fields + i % PairSums.Fields] += copies[Copies * PairSums.Fields + i];
        }

        return new(sums);
    }

    [MethodImpl(Simd.Hot)]
    private void Sum<TClasses, T>(TClasses classes, bool robust, int block, Span<double> sums, ref double scratch)
        where TClasses : struct, ILagClasses
        where T : struct, ILanes<T>
    {
        ref double x = ref _x.Start;
        ref double y = ref _y.Start;
        ref double u = ref _u.Start;
        ref double v = ref _v.Start;

        // The slack keeps a pair at the cutoff from being lost to the rounding of a square.
        double reach = classes.Cutoff * classes.Cutoff * (1 + 1e-12);
        NeighbourTree.Node own = _blocks[block];
        foreach (ref readonly NeighbourTree.Node other in _blocks.AsSpan(0, block + 1))
        {
            var nearest = new Site(Math.Clamp(other.Left, own.Left, own.Right), Math.Clamp(other.Bottom, own.Bottom, own.Top));
            if (other.SquaredDistanceTo(nearest) > reach)
            {
                continue;
            }

            for (int i = own.Start; i < own.End; i++)
            {
                var site = new Site(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i));
                int count = other.SquaredDistanceTo(site) > reach ? 0 : Math.Min(i, other.End) - other.Start;
                T x0 = site.X;
                T y0 = site.Y;
                T u0 = Unsafe.Add(ref u, i);
                T v0 = Unsafe.Add(ref v, i);
                for (nint k = 0, j = other.Start; k < count; k += T.Count, j += T.Count)
                {
                    T dx = T.Load(ref x, j) - x0;
                    T dy = T.Load(ref y, j) - y0;
                    T h = T.Sqrt(dx * dx + dy * dy);
                    T u1 = T.Load(ref u, j);
                    T v1 = T.Load(ref v, j);
                    T.MultiplyAdd(classes.Classify(dx, dy, h), (double)(Copies * PairSums.Fields), Rounding.Shift).Store(ref scratch, k);
                    h.Store(ref scratch, Block + k);
                    (robust ? T.Sqrt(T.Abs(u1 - u0)) : (u1 - u0) * (v1 - v0)).Store(ref scratch, 2 * Block + k);
                    T.MultiplyAdd(u0, v1, u1 * v0).Store(ref scratch, 3 * Block + k);
                }

                Tally(ref scratch, count, sums);
            }
        }
    }

    /// <param name="pairs">Four rows: where each pair's class starts, in the lowest bits; its distance, contrast and product.</param>
    [MethodImpl(Simd.Inline)]
    private static void Tally(ref double pairs, int count, Span<double> sums)
    {
        nint k = 0;
        for (; Avx.IsSupported && k + Copies <= count; k += Copies)
        {
            // Four pairs are transposed, so that each one's four fields are added as one vector.
            ref double pair = ref Unsafe.Add(ref pairs, k);
            Vector256<double> distances = Vector256.LoadUnsafe(ref pair, Block);
            Vector256<double> contrasts = Vector256.LoadUnsafe(ref pair, 2 * Block);
            Vector256<double> products = Vector256.LoadUnsafe(ref pair, 3 * Block);
            Vector256<double> evenFirsts = Avx.UnpackLow(Vector256<double>.One, distances);
            Vector256<double> oddFirsts = Avx.UnpackHigh(Vector256<double>.One, distances);
            Vector256<double> evenSeconds = Avx.UnpackLow(contrasts, products);
            Vector256<double> oddSeconds = Avx.UnpackHigh(contrasts, products);
            AddFields(ref pair, 0, Avx.InsertVector128(evenFirsts, evenSeconds.GetLower(), 1), sums);
            AddFields(ref pair, 1, Avx.InsertVector128(oddFirsts, oddSeconds.GetLower(), 1), sums);
            AddFields(ref pair, 2, Avx.Permute2x128(evenFirsts, evenSeconds, 0x31), sums);
            AddFields(ref pair, 3, Avx.Permute2x128(oddFirsts, oddSeconds, 0x31), sums);
        }

        for (; k < count; k++)
        {
            ref double pair = ref Unsafe.Add(ref pairs, k);
            ref double totals = ref sums[(int)Unsafe.As<double, long>(ref pair) + (int)(k & (Copies - 1)) * PairSums.Fields];
            Vector128<double> countAndDistance = Vector128.Create(1, Unsafe.Add(ref pair, Block));
            (Vector128.LoadUnsafe(ref totals) + countAndDistance).StoreUnsafe(ref totals);
            Vector128<double> contrastAndProduct = Vector128.Create(Unsafe.Add(ref pair, 2 * Block), Unsafe.Add(ref pair, 3 * Block));
            (Vector128.LoadUnsafe(ref totals, 2) + contrastAndProduct).StoreUnsafe(ref totals, 2);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddFields(ref double pairs, int copy, Vector256<double> fields, Span<double> sums)
    {
        ref double first = ref sums[(int)Unsafe.As<double, long>(ref Unsafe.Add(ref pairs, copy))];
        (Vector256.LoadUnsafe(ref first, (nuint)(copy * PairSums.Fields)) + fields).StoreUnsafe(ref first, (nuint)(copy * PairSums.Fields));
    }
}
