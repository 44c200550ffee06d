using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>Checks one response's priors, and fills in their defaults.</summary>
/// <param name="key">Of the response's priors in the job.</param>
/// <param name="naturalSpan">Of a probability, whose data says little of its span; otherwise null.</param>
internal sealed class PriorResolver(JobInputs inputs, string key, Formula formula, Interval? naturalSpan)
{
    public const string LogUniform = "log-uniform";

    public static double[] Bounds(UniformSpec? prior) => prior?.Range ?? [prior?.Value ?? 1, prior?.Value ?? 1];

    /// <param name="values">The response, on the formula's scale.</param>
    public PriorsSpec Resolve(BayesResponseSpec response, CorrelationFamily family, SiteDistances distances, double[] values)
    {
        PriorsSpec given = response.Priors;
        bool separate = response.Parameterisation == "variances" && response.Nugget == true;
        if (given.Nugget is not null && !separate)
        {
            throw inputs.Error(
                $"{key}.nugget",
                "τ² has a prior of its own only with 'parameterisation: variances' and 'nugget: true'. Set those, or remove this key."
            );
        }

        // With a long range the data fix only ξ²φ^2ν, and ξ² may be many times their variance, so the default has no upper bound.
        // That of a probability has one, since yes and no cannot tell a large variance from a larger.
        VariancePriorSpec defaults = naturalSpan is { } span
            ? new() { Family = "uniform-sd", Range = [span.Low, span.High] }
            : new() { Family = given.Variance?.Range is null ? "half-cauchy" : "uniform-sd", Range = DefaultRange(values) };
        VariancePriorSpec variance = Variance("variance", given.Variance, defaults);
        return new PriorsSpec
        {
            Phi = Phi(given.Phi, distances),
            Psi = distances.Times is null ? null : Psi(given.Psi, distances.Times),
            Nu = Shape("nu", given.Nu, family),
            Exponent = Shape("exponent", given.Exponent, family),
            Variance = variance,
            Nugget = separate ? Variance("nugget", given.Nugget, NuggetDefaults(given, variance)) : null,
        };
    }

    public ElicitedPrior Elicit(VariancePriorSpec prior) =>
        new(prior.Family!, formula.Transform.Apply(prior.Range![1]) - formula.Transform.Apply(prior.Range[0]));

    /// <remarks>
    /// By default the range 1 / φ runs from a fifth of the usual spacing, at which even a smooth field leaves neighbours all but
    /// independent, to twice the greatest distance, at which it is a trend across the region. Each doubling is as likely as any
    /// other. A uniform φ would put nearly all its mass on the shortest ranges, which explain a close pair and nothing else.
    /// </remarks>
    private DecayPriorSpec Phi(DecayPriorSpec? given, SiteDistances distances)
    {
        DecayPriorSpec phi = given is { Value: not null } or { Range: not null }
            ? given
            : new() { Range = [1 / (2 * distances.Greatest), 5 / distances.UsualSpacing], Family = given?.Family ?? LogUniform };
        double[] bounds = Check("phi", phi, new Interval(1e-30, 1e30), "above zero");
        if (bounds[0] * distances.Least > 10 || bounds[1] * distances.Greatest < 1e-3)
        {
            inputs.Warnings.Add(
                $"{formula.Response}: the prior of phi allows only ranges (1 / phi) from {1 / bounds[1]:G3} to {1 / bounds[0]:G3}, but the stations are from "
                    + $"{distances.Least:G3} to {distances.Greatest:G3} apart. Check that 'priors.phi' is in the reciprocal of the coordinates' unit."
            );
        }

        return phi;
    }

    /// <remarks>As for φ: by default the range in time runs from a fifth of the usual step to twice the whole span.</remarks>
    private DecayPriorSpec Psi(DecayPriorSpec? given, TimeScales times)
    {
        DecayPriorSpec psi = given is { Value: not null } or { Range: not null }
            ? given
            : new() { Range = [1 / (2 * times.Span), 5 / times.Step], Family = given?.Family ?? LogUniform };
        Check("psi", psi, new Interval(1e-30, 1e30), "above zero");
        return psi;
    }

    private UniformSpec? Shape(string name, UniformSpec? given, CorrelationFamily family)
    {
        if (family.Shape is { } shape && shape.Name == name)
        {
            UniformSpec prior = given ?? new() { Range = [0.05, 1.95] };
            Check(name, prior, shape.Limits, $"from {shape.Limits.Low} to {shape.Limits.High}");
            return prior;
        }

        if (given is not null)
        {
            inputs.Warnings.Add($"{formula.Response}: the {family.Name} family has no '{name}', so 'priors.{name}' was not used.");
        }

        return null;
    }

    private double[] Check(string name, UniformSpec prior, Interval limits, string limitsInWords) =>
        (prior.Range is null) != (prior.Value is null)
        && Bounds(prior) is [double low, double high] bounds
        && low <= high
        && limits.Contains(low)
        && limits.Contains(high)
            ? bounds
            : throw inputs.Error(
                $"{key}.{name}",
                $"give one number to fix it, or [low, high] for a uniform prior, with values {limitsInWords}."
            );

    private VariancePriorSpec Variance(string name, VariancePriorSpec? given, VariancePriorSpec defaults)
    {
        var prior = new VariancePriorSpec { Family = given?.Family ?? defaults.Family, Range = given?.Range ?? defaults.Range };
        return
            prior.Range is [double low, double high]
            && low < high
            && formula.Transform.Accepts(low)
            && Elicit(prior).Span is > 1e-40 and < 1e40
            ? prior
            : throw inputs.Error(
                $"{key}.{name}.range",
                $"give [low, high], the span that {formula.Response} could take on the data's own scale, with low below high and both valid in {formula.Left}."
            );
    }

    /// <summary>As the spatial variance's prior; but a range of its own means uniform-sd, unless that prior names a family.</summary>
    private static VariancePriorSpec NuggetDefaults(PriorsSpec given, VariancePriorSpec variance) =>
        given.Nugget?.Range is null ? variance : variance with { Family = given.Variance?.Family ?? "uniform-sd" };

    /// <summary>The data's span, doubled about its middle on the formula's scale, as far as the transform allows.</summary>
    private double[] DefaultRange(double[] values)
    {
        Interval span = Interval.Of(values);
        span = span.Width > 0 ? span : new(span.Low - 1, span.High + 1);
        double high = formula.Transform.Invert(span.High + span.Width / 2);
        return [formula.Transform.Invert(span.Low - span.Width / 2), double.IsFinite(high) ? high : formula.Transform.Invert(span.High)];
    }
}
