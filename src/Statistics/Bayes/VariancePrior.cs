using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.RootFinding;

namespace ActorGeo.Statistics.Bayes;

/// <summary>A prior on a variance v. Every family here is log-concave in log v, which the sampler's efficiency relies on.</summary>
internal abstract record VariancePrior
{
    /// <summary>The mass that an elicited prior puts below the variance of a uniform response.</summary>
    private const double Mass = 0.95;

    public virtual Interval Support => new(0, double.PositiveInfinity);

    /// <summary>
    /// The prior of Barber (2009, section 3.3.1) for a response that could span <paramref name="span"/> on the formula's scale.
    /// </summary>
    public static VariancePrior Elicit(string family, double span)
    {
        // A uniform response has this variance. Each family puts Mass below it; a uniform one lies between a and b.
        double variance = span * span / 12;
        double a = Math.Min(0.001, variance / 100);
        double b = (variance - (1 - Mass) * a) / Mass;
        return family switch
        {
            "uniform-sd" => new UniformSd(a, Math.Sqrt(b)),
            "uniform-variance" => new UniformVariance(a, b),
            "inverse-gamma" => new InverseGamma(variance * Brent.FindRoot(x => (1 + x) * Math.Exp(-x) - Mass, 0, 5, 1e-14)),
            "half-cauchy" => new HalfCauchy(variance / Math.Tan(Mass * Math.PI / 2)),
            _ => throw new ArgumentOutOfRangeException(nameof(family), family, "No such family of priors."),
        };
    }

    /// <summary>The log density of v, continued smoothly beyond <see cref="Support"/>.</summary>
    public abstract double LogDensity(double v);

    /// <summary>The prior in words, for a variance whose square root is written <paramref name="symbol"/>.</summary>
    public abstract string Describe(string symbol);

    internal sealed record UniformSd(double Low, double High) : VariancePrior
    {
        public override Interval Support => new(Low * Low, High * High);

        public override double LogDensity(double v) => -Math.Log(2 * (High - Low) * Math.Sqrt(v));

        public override string Describe(string symbol) => FormattableString.Invariant($"{symbol} ~ U({Low:G3}, {High:G3})");
    }

    internal sealed record UniformVariance(double Low, double High) : VariancePrior
    {
        public override Interval Support => new(Low, High);

        public override double LogDensity(double v) => -Math.Log(High - Low);

        public override string Describe(string symbol) => FormattableString.Invariant($"{symbol}² ~ U({Low:G3}, {High:G3})");
    }

    /// <summary>The inverse gamma of shape 2.</summary>
    internal sealed record InverseGamma(double Scale) : VariancePrior
    {
        public override double LogDensity(double v) => 2 * Math.Log(Scale / v) - Math.Log(v) - Scale / v;

        public override string Describe(string symbol) => FormattableString.Invariant($"{symbol}² ~ inverse gamma(2, {Scale:G3})");
    }

    internal sealed record HalfCauchy(double Scale) : VariancePrior
    {
        public override double LogDensity(double v) => Math.Log(2 * Scale / (Math.PI * (Scale * Scale + v * v)));

        public override string Describe(string symbol) => FormattableString.Invariant($"{symbol}² ~ half-Cauchy({Scale:G3})");
    }
}
