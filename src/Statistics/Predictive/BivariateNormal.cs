using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Integration;

namespace ActorGeo.Statistics.Predictive;

/// <summary>The distribution function of a mixture of bivariate normals, on a grid of bounds.</summary>
/// <remarks>
/// Φ₂(h, k; ρ) = Φ(h)Φ(k) + (1/2π) ∫ exp(−(h² + k² − 2hk sin θ) / 2cos²θ) dθ, from 0 to arcsin ρ (Drezner and Wesolowsky 1990).
/// With t = tan(θ/2) no trigonometry is left. The integral is Gauss-Legendre, on panels that narrow towards |ρ| = 1, with nodes
/// that all bounds share. Tests hold the error below 1e-8.
/// </remarks>
internal static class BivariateNormal
{
    /// <summary>The rule of each order up to 8, on [0, 1].</summary>
    private static readonly (double Node, double Weight)[][] Rules =
    [
        [],
        [],
        .. Enumerable.Range(2, 7).Select(Rule),
    ];

    /// <summary>P(Y₁ ≤ a, Y₂ ≤ b) for each a (the rows) and b. The weights are those of the first mixture.</summary>
    public static double[] MixtureCdf(NormalMixture first, double[] a, NormalMixture second, double[] b, ReadOnlySpan<double> covariances)
    {
        ref double start = ref Simd.Start(covariances, Simd.Pad(first.Count));
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Count, first.Count);
        return a.Length * b.Length == 0 ? []
            : Simd.IsWide ? MixtureCdf<WideLanes>(first, a, second, b, ref start)
            : MixtureCdf<PortableLanes>(first, a, second, b, ref start);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] MixtureCdf<T>(NormalMixture first, double[] a, NormalMixture second, double[] b, ref double covariances)
        where T : struct, ILanes<T>
    {
        var h = new Bound<T>[a.Length];
        var k = new Bound<T>[b.Length];
        var sums = new T[a.Length * b.Length];
        var nodes = new Node<T>[8 * 24];
        (AlignedBuffer means, AlignedBuffer inverseSds, AlignedBuffer weights) = first.Padded;
        (AlignedBuffer otherMeans, AlignedBuffer otherInverseSds, _) = second.Padded;
        for (int i = 0; i < means.Length; i += T.Count)
        {
            T inverseSd = T.Load(ref inverseSds.Start, i),
                otherInverseSd = T.Load(ref otherInverseSds.Start, i);
            Standardise(a, T.Load(ref means.Start, i), inverseSd, h);
            Standardise(b, T.Load(ref otherMeans.Start, i), otherInverseSd, k);
            T rho = T.Load(ref covariances, i) * inverseSd * otherInverseSd;
            Accumulate(h, k, rho, nodes.AsSpan(0, Place(rho, nodes)), T.Load(ref weights.Start, i), sums);
        }

        return [.. sums.Select(sum => sum.Sum())];
    }

    [MethodImpl(Simd.Hot)]
    private static void Standardise<T>(double[] bounds, in T mean, in T inverseSd, Bound<T>[] result)
        where T : struct, ILanes<T>
    {
        for (int j = 0; j < bounds.Length; j++)
        {
            T z = T.Min(T.Max(((T)bounds[j] - mean) * inverseSd, -10.0), 10.0);
            result[j].Z = z;
            result[j].Cdf = T.AnyLess(T.Abs(z), 6.75) ? LaneMath.NormalCdf(z, LaneMath.NormalDensity(z)) : T.IfLess(z, 0.0, 0.0, 1.0);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Accumulate<T>(Bound<T>[] h, Bound<T>[] k, in T rho, Span<Node<T>> nodes, in T weight, T[] sums)
        where T : struct, ILanes<T>
    {
        // The integrand is below exp(−(h² + k²) / 2(1 + |ρ|)), so beyond this reach it adds less than 1e-9.
        T sign = T.IfLess(rho, 0.0, -1.0, 1.0),
            reach = T.MultiplyAdd(T.Abs(rho), 39.0, 39.0);

        // Y₁ − Y₂ has variance 2(1 − ρ). Bounds further apart than 6.2 of its standard deviations leave just the lesser margin.
        T apart = T.IfLess(rho, 0.5, double.PositiveInfinity, T.MultiplyAdd(rho, -77.0, 77.0));
        for (int row = 0, at = 0; row < h.Length; row++)
        {
            for (int column = 0; column < k.Length; column++, at++)
            {
                T x = h[row].Z,
                    y = k[column].Z * sign,
                    integral = 0.0;
                T gap = (x - y) * (x - y);
                if (!T.AnyLess(gap, apart))
                {
                    sums[at] = T.MultiplyAdd(weight, T.Min(h[row].Cdf, k[column].Cdf), sums[at]);
                    continue;
                }

                if (T.AnyLess(T.MultiplyAdd(x, x, y * y), reach))
                {
                    T product = x * y;
                    foreach (ref Node<T> node in nodes)
                    {
                        integral = T.MultiplyAdd(
                            node.Weight,
                            LaneMath.Exp(T.MultiplyAdd(gap, node.OfGap, product * node.OfProduct)),
                            integral
                        );
                    }
                }

                sums[at] = T.MultiplyAdd(weight, T.MultiplyAdd(h[row].Cdf, k[column].Cdf, sign * integral), sums[at]);
            }
        }
    }

    /// <summary>Writes the nodes that the greatest |ρ| needs, and returns their number. They are placed in g = 1 − t.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Place<T>(in T rho, Node<T>[] nodes)
        where T : struct, ILanes<T>
    {
        T size = T.Min(T.Abs(rho), 1.0);
        T end = T.Max((T)1.0 - size / (T.Sqrt(T.MultiplyAdd(size * -1.0, size, 1.0)) + 1.0), 1e-8);
        (double Node, double Weight)[] rule = Rules[
            T.AnyLess(0.75, size) ? 8
            : T.AnyLess(0.62, size) ? 6
            : T.AnyLess(0.45, size) ? 5
            : T.AnyLess(0.22, size) ? 4
            : 3
        ];
        int count = 0;
        for (T upper = 1.0; T.AnyLess(end, upper);)
        {
            T lower = T.Max(upper * 0.4, end),
                width = upper - lower;
            foreach ((double node, double weight) in rule)
            {
                T g = T.MultiplyAdd(width, node, lower),
                    t = (T)1.0 - g,
                    u = T.MultiplyAdd(t, t, 1.0),
                    v = t + 1.0;
                T inverse = (T)1.0 / (u * g * v),
                    secant = u * u * inverse,
                    overV = u * g * inverse;
                nodes[count++] = new Node<T>
                {
                    OfGap = secant * secant * -0.5,
                    OfProduct = u * overV * overV * -1.0,
                    Weight = width * g * v * inverse * (weight / Math.PI),
                };
            }

            upper = lower;
        }

        return count;
    }

    private static (double Node, double Weight)[] Rule(int order)
    {
        var rule = new GaussLegendreRule(0, 1, order);
        return [.. rule.Abscissas.Zip(rule.Weights)];
    }

    private struct Bound<T>
    {
        public T Z,
            Cdf;
    }

    /// <summary>The exponent is (h − k)² OfGap + hk OfProduct, a form that keeps its digits as ρ nears 1.</summary>
    private struct Node<T>
    {
        public T OfGap,
            OfProduct,
            Weight;
    }
}
