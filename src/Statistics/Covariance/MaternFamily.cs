using MathNet.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>ρ(u) = u^ν K_ν(u) / (2^(ν−1) Γ(ν)). It is the exponential at ν = ½, and nears the Gaussian as ν grows.</summary>
internal sealed class MaternFamily() : CorrelationFamily("matern", new("nu", new(0.01, 20)))
{
    public override double Correlation(double u, double shape)
    {
        // Beyond 600 the correlation is below 1e-200 at every ν, and K is near to underflow.
        if (u <= 0 || u > 600)
        {
            return u <= 0 ? 1 : 0;
        }

        // K overflows only where the correlation is 1 to the last digit.
        double bessel = SpecialFunctions.BesselK(shape, u);
        return double.IsFinite(bessel) && bessel > 0
            ? Math.Min(1, 2 * bessel * Math.Exp(shape * Math.Log(u / 2) - SpecialFunctions.GammaLn(shape)))
            : 1;
    }

    public override ICorrelationKernel Bind(IReadOnlyList<double[]> distances, double leastPhi, double greatestShape) =>
        new MaternKernel(distances, leastPhi, greatestShape);

    public override ILagKernel ForLags(double shape) => new TabulatedKernel(shape);
}
