using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The priors of one response's covariance. The coefficients' prior is flat.</summary>
/// <param name="Variance">On ξ², with κ uniform; or on σ², when <paramref name="NuggetVariance"/> is on τ².</param>
internal sealed record Priors(Interval Phi, Interval Shape, bool Nugget, VariancePrior Variance, VariancePrior? NuggetVariance = null)
{
    /// <summary>The prior's scale of −log(ratio). Half of its mass lies above a ratio of 0.49, and a hundredth below 0.16.</summary>
    private const double StretchScale = 0.6;

    /// <summary>Whether log φ is uniform between the bounds. Otherwise φ is.</summary>
    public bool LogUniformPhi { get; init; }

    /// <summary>NaN for a uniform prior.</summary>
    public double Azimuth { get; init; }

    /// <summary>NaN for the prior under which −log(ratio) has Rayleigh's distribution, as the length of a normal stretch has.</summary>
    public double Ratio { get; init; } = 1;

    /// <summary>The bounds of the decay in time; null for data without times. The share λ that persists is uniform.</summary>
    public Interval? Psi { get; init; }

    /// <inheritdoc cref="LogUniformPhi"/>
    public bool LogUniformPsi { get; init; }

    public bool IsAnisotropic => Ratio != 1;

    /// <summary>The coordinates that the anisotropy takes. A free azimuth is the direction of two, so that it has no seam.</summary>
    public int AnisotropyDimension =>
        double.IsNaN(Azimuth) ? 2
        : double.IsNaN(Ratio) ? 1
        : 0;

    /// <summary>The coordinates that λ and a free ψ take.</summary>
    public int TimeDimension => Psi is { } psi ? (psi.IsPoint ? 1 : 2) : 0;

    /// <summary>The coordinates that the free ones of φ, the shape, κ, λ, ψ and the anisotropy take.</summary>
    public int Dimension => (Phi.IsPoint ? 0 : 1) + (Shape.IsPoint ? 0 : 1) + (Nugget ? 1 : 0) + TimeDimension + AnisotropyDimension;

    /// <summary>With r = −log(ratio) / s, the density is r e^(−r²/2) / (s × ratio).</summary>
    public static double RatioDensity(double ratio)
    {
        double r = -Math.Log(ratio) / StretchScale;
        return ratio > 0 ? r * Math.Exp(-r * r / 2) / (StretchScale * ratio) : 0;
    }

    /// <summary>Maps a point of the whole space onto the free parameters, and gives their log prior density, up to a constant.</summary>
    /// <remarks>Each coordinate is a probit. That of φ is of its logarithm, since its prior may span orders of magnitude.</remarks>
    public CorrelationParameters Constrain(ReadOnlySpan<double> point, out double logJacobian)
    {
        double phi = Phi.Low;
        double shape = Shape.Low;
        double kappa = 0;
        int next = 0;
        logJacobian = 0;
        if (!Phi.IsPoint)
        {
            phi = Decay(Phi, LogUniformPhi, point[next], ref logJacobian);
            next++;
        }

        if (!Shape.IsPoint)
        {
            shape += Shape.Width * Share(point[next], ref logJacobian);
            next++;
        }

        if (Nugget)
        {
            kappa = Share(point[next], ref logJacobian);
            next++;
        }

        var parameters = new CorrelationParameters(phi, shape, kappa, Azimuth, Ratio);
        if (Psi is { } psi)
        {
            parameters = parameters with
            {
                Lambda = Share(point[next], ref logJacobian),
                Psi = psi.IsPoint ? psi.Low : Decay(psi, LogUniformPsi, point[next + 1], ref logJacobian),
            };
        }

        return WithAnisotropy(parameters, point[(next + TimeDimension)..], ref logJacobian);
    }

    public double PhiDensity(double phi) => LogUniformPhi ? 1 / (phi * Math.Log(Phi.High / Phi.Low)) : 1 / Phi.Width;

    public double PsiDensity(double psi) => LogUniformPsi ? 1 / (psi * Math.Log(Psi!.Value.High / Psi.Value.Low)) : 1 / Psi!.Value.Width;

    /// <summary>The values that ξ² may take at this κ. There are none when the bounds cross.</summary>
    public Interval SillSupport(double kappa) =>
        NuggetVariance is null
            ? Variance.Support
            : new(
                Math.Max(Variance.Support.Low / (1 - kappa), NuggetVariance.Support.Low / kappa),
                Math.Min(Variance.Support.High / (1 - kappa), NuggetVariance.Support.High / kappa)
            );

    /// <summary>The joint log density of (ξ², κ). From (σ², τ²), the Jacobian is ξ².</summary>
    public double SillLogDensity(double xi2, double kappa) =>
        NuggetVariance is null
            ? Variance.LogDensity(xi2)
            : Variance.LogDensity(xi2 * (1 - kappa)) + NuggetVariance.LogDensity(xi2 * kappa) + Math.Log(xi2);

    private CorrelationParameters WithAnisotropy(CorrelationParameters given, ReadOnlySpan<double> point, ref double logJacobian)
    {
        if (point is [double a, double b])
        {
            logJacobian -= (a * a + b * b) / 2;
            CorrelationParameters stretched = given.With(new(StretchScale * a, StretchScale * b));
            return double.IsNaN(Ratio) ? stretched : stretched with { Ratio = Ratio };
        }

        // Rayleigh's quantile at 1 − p is √(−2 log p).
        return point is [double x]
            ? given with { Ratio = Math.Exp(-StretchScale * Math.Sqrt(-2 * Math.Log(Share(x, ref logJacobian)))) }
            : given;
    }

    /// <summary>A uniform decay gives its logarithm a density proportional to itself.</summary>
    private static double Decay(Interval bounds, bool isLogUniform, double x, ref double logJacobian)
    {
        double logRatio = Math.Log(bounds.High / bounds.Low) * Share(x, ref logJacobian);
        logJacobian += isLogUniform ? 0 : logRatio;
        return bounds.Low * Math.Exp(logRatio);
    }

    /// <summary>Φ(x), whose derivative is proportional to e^(−x²/2). A share that rounds to 0 or 1 lies outside the prior.</summary>
    private static double Share(double x, ref double logJacobian)
    {
        double share = Normal.CDF(0, 1, x);
        logJacobian += share is > 0 and < 1 ? -x * x / 2 : double.NegativeInfinity;
        return share;
    }
}
