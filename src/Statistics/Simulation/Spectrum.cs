using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Simulation;

/// <summary>The distribution of frequencies ω whose mean of cos(ω·h) is a correlation function.</summary>
/// <param name="radius">Draws |ω|.</param>
internal sealed class Spectrum(Func<RandomStream, double> radius)
{
    /// <summary>Null for a family that is rough: near neighbours screen far ones there, and high frequencies matter.</summary>
    /// <remarks>All but the wave are mixtures of exp(−ah²), whose frequencies are normal with variance 2a.</remarks>
    public static Spectrum? Of(Structure structure) =>
        structure.Family.Name switch
        {
            "gaussian" => Mixture(_ => 1),
            "powered-exponential" when structure.Shape == 2 => Mixture(_ => 1),
            "rational-quadratic" => Mixture(random => -Math.Log(random.Uniform())),
            "matern" when structure.Shape > 2.5 => Mixture(random => 0.25 / Gamma.Sample(new Source(random), structure.Shape, 1)),

            // A direction in space, projected onto the plane.
            "wave" => new(random => Math.Sqrt(1 - Math.Pow(random.Uniform(), 2))),
            _ => null,
        };

    public Site Draw(RandomStream random)
    {
        double length = radius(random);
        (double sin, double cos) = double.SinCosPi(2 * random.Uniform());
        return new(length * cos, length * sin);
    }

    private static Spectrum Mixture(Func<RandomStream, double> rate) =>
        new(random => Math.Sqrt(-4 * rate(random) * Math.Log(random.Uniform())));

    private sealed class Source(RandomStream random) : Random
    {
        public override double NextDouble() => random.Uniform();
    }
}
