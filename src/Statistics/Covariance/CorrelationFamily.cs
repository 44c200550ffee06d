using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.RootFinding;

namespace ActorGeo.Statistics.Covariance;

/// <summary>An isotropic correlation function of u = φh, where 1/φ is the range, with at most one parameter of shape.</summary>
internal abstract class CorrelationFamily(string name, ShapeParameter? shape = null)
{
    public static CorrelationFamily Matern { get; } = new MaternFamily();

    public static IReadOnlyList<CorrelationFamily> All { get; } =
    [
        Matern,
        new ClosedFormFamily<Exponential>("exponential"),
        new ClosedFormFamily<Gaussian>("gaussian"),
        new ClosedFormFamily<PoweredExponential>("powered-exponential", new("exponent", new(0.05, 2))),
        new ClosedFormFamily<Spherical>("spherical"),
        new ClosedFormFamily<Pentaspherical>("pentaspherical"),
        new ClosedFormFamily<Circular>("circular"),
        new ClosedFormFamily<RationalQuadratic>("rational-quadratic"),
        new ClosedFormFamily<Wave>("wave"),
    ];

    public string Name => name;

    public ShapeParameter? Shape => shape;

    public static CorrelationFamily? Find(string name) => All.FirstOrDefault(family => family.Name == name);

    public abstract double Correlation(double u, double shape);

    /// <summary>A kernel that is accurate for every φ from <paramref name="leastPhi"/> and every shape up to the greatest.</summary>
    public abstract ICorrelationKernel Bind(IReadOnlyList<double[]> distances, double leastPhi, double greatestShape);

    public abstract ILagKernel ForLags(double shape);

    /// <summary>The least u at which the correlation has fallen to 0.05.</summary>
    public double EffectiveRange(double shape)
    {
        double Excess(double logU) => Correlation(Math.Exp(logU), shape) - 0.05;

        // Short steps from below bracket the first root, which matters for a family that oscillates.
        double high = -4;
        while (Excess(high) > 0)
        {
            high += 0.5;
        }

        return Math.Exp(Brent.FindRoot(Excess, high - 0.5, high, 1e-12, 200));
    }
}

/// <summary>The name of a family's parameter of shape, and the values that it may take.</summary>
internal sealed record ShapeParameter(string Name, Interval Limits);
