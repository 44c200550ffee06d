using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>Poisson processes, one for each type, whose intensities are functions of one standard Gaussian field.</summary>
internal sealed class CoxProcess(GaussianField field, params IReadOnlyList<Func<double, double>> intensities) : IPointProcess
{
    /// <summary>
    /// Λ = exp(μ + σZ) (Møller, Syversveen and Waagepetersen 1998), times each type's factor: two are the linked Cox process.
    /// </summary>
    public static CoxProcess LogGaussian(GaussianField field, double mu, double variance, params double[] factors) =>
        new(field, [.. factors.Select(Func<double, double> (factor) => z => factor * Math.Exp(mu + Math.Sqrt(variance) * z))]);

    /// <summary>Λ₁ = λΦ(Z) and Λ₂ = λ − Λ₁, so that the two types together are Poisson (Diggle and Milne 1983).</summary>
    public static CoxProcess Balanced(GaussianField field, double total) =>
        new(field, z => total * Normal.CDF(0, 1, z), z => total * Normal.CDF(0, 1, -z));

    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        Surface draw = field.Draw(random);
        return new(
            [.. intensities.Select(intensity => (draw with { Values = [.. draw.Values.Select(intensity)] }).Poisson(window, random))],
            intensities.Count - 1
        );
    }
}
