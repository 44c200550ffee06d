using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Predictive;

/// <summary>E[max(0, X)^q] for a normal X, to a relative error below 1e-8, however much of X lies below zero.</summary>
/// <remarks>
/// With t = mean / sd and p = q + 1, the moment is sd^q ∫ exp(p w − (e^w − t)² / 2) dw / √2π. The integrand peaks at e^w = u, where
/// u − t = p / u. Laplace's method there gives
/// <code>(sd u)^q · u / √(u² + p) · exp(−p² / 2u²) · R(u),</code>
/// where R, the exact integral over Laplace's approximation, is smooth and tends to 1 as 1 + O(1 / u²). It is written
/// 1 + v² k(v), with v = c / (u + c), and k is interpolated once at Chebyshev's nodes.
/// </remarks>
internal sealed class PartialMoment
{
    /// <summary>R changes most for u of about this size.</summary>
    private const double Middle = 3;

    /// <summary>Enough for the stated error at q = 0.2, which is the hardest that a formula allows.</summary>
    private const int Nodes = 40;

    private static readonly ConcurrentDictionary<double, PartialMoment> Known = new();

    private readonly double _q;
    private readonly double[] _coefficients = new double[Nodes];

    private PartialMoment(double q)
    {
        _q = q;
        for (int node = 0; node < Nodes; node++)
        {
            double angle = (node + 0.5) / Nodes;
            double v = (1 + double.CosPi(angle)) / 2;
            double k = (LaplaceRatio(q + 1, Middle / v - Middle) - 1) / (v * v);
            for (int j = 0; j < Nodes; j++)
            {
                _coefficients[j] += (j == 0 ? 1 : 2) * k * double.CosPi(j * angle) / Nodes;
            }
        }
    }

    /// <param name="q">Above zero.</param>
    public static PartialMoment OfOrder(double q) => Known.GetOrAdd(q, order => new(order));

    [MethodImpl(Simd.Inline)]
    public T At<T>(T mean, T sd)
        where T : struct, ILanes<T>
    {
        double p = _q + 1;
        T t = mean / sd;

        // u is the positive root of u² − t u − p, in the form that does not cancel.
        T half = (T.Abs(t) + T.Sqrt(T.MultiplyAdd(t, t, 4 * p))) * 0.5;
        T u = T.IfLess(t, 0.0, (T)p / half, half);
        T gap = (T)p / u;
        T laplace = LaneMath.Exp(LaneMath.Log(sd * u) * _q - gap * gap * 0.5) * u / T.Sqrt(T.MultiplyAdd(u, u, p));
        T v = (T)Middle / (u + Middle);
        return laplace * T.MultiplyAdd(v * v, Chebyshev(T.MultiplyAdd(v, 2.0, -1.0)), 1.0);
    }

    /// <summary>
    /// R(u) = √((u² + p) / 2π) ∫ exp(p (δ − e^δ + 1) − u² (e^δ − 1)² / 2) dδ, by the trapezoid rule outwards from the peak.
    /// </summary>
    private static double LaplaceRatio(double p, double u)
    {
        const double StepsPerSd = 8;
        double step = 1 / (StepsPerSd * Math.Sqrt(u * u + p));
        double sum = 1;
        foreach (int side in (int[])[-1, 1])
        {
            double height = 1;
            for (int i = 1; height > 1e-18; i++)
            {
                double delta = side * i * step;
                double growth = 2 * Math.Exp(delta / 2) * Math.Sinh(delta / 2);
                height = Math.Exp(p * (delta - growth) - u * u * growth * growth / 2);
                sum += height;
            }
        }

        return sum / (StepsPerSd * Constants.Sqrt2Pi);
    }

    /// <summary>Σ cⱼ Tⱼ(x), by Clenshaw's recurrence.</summary>
    [MethodImpl(Simd.Inline)]
    private T Chebyshev<T>(T x)
        where T : struct, ILanes<T>
    {
        T twice = x * 2.0;
        T next = 0.0;
        T afterNext = 0.0;
        for (int j = Nodes - 1; j > 0; j--)
        {
            T current = T.MultiplyAdd(twice, next, (T)_coefficients[j] - afterNext);
            afterNext = next;
            next = current;
        }

        return T.MultiplyAdd(x, next, (T)_coefficients[0] - afterNext);
    }
}
