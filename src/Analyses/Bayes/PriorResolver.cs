using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>Checks one response's priors, and fills in their defaults.</summary>
/// <param name="key">Of the response's priors in the job.</param>
internal sealed class PriorResolver(JobInputs inputs, string key, Formula formula)
{
    public static double[] Bounds(UniformSpec? prior) => prior?.Range ?? [prior?.Value ?? 1, prior?.Value ?? 1];

    /// <param name="distances">The least positive and the greatest, among the sites.</param>
    /// <param name="values">The response, on the formula's scale.</param>
    public PriorsSpec Resolve(BayesResponseSpec response, CorrelationFamily family, Interval distances, double[] values)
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

        VariancePriorSpec variance = Variance("variance", given.Variance, new() { Family = "uniform-sd", Range = DefaultRange(values) });
        return new PriorsSpec
        {
            Phi = Phi(given.Phi, distances),
            Nu = Shape("nu", given.Nu, family),
            Exponent = Shape("exponent", given.Exponent, family),
            Variance = variance,
            Nugget = separate ? Variance("nugget", given.Nugget, variance) : null,
        };
    }

    public ElicitedPrior Elicit(VariancePriorSpec prior) =>
        new(prior.Family!, formula.Transform.Apply(prior.Range![1]) - formula.Transform.Apply(prior.Range[0]));

    private UniformSpec Phi(UniformSpec? given, Interval distances)
    {
        // With the sites all about equally far apart, the usual bounds would cross.
        UniformSpec phi = given ?? new() { Range = [2 / distances.High, Math.Max(1 / distances.Low, 4 / distances.High)] };
        double[] bounds = Check("phi", phi, new Interval(1e-30, 1e30), "above zero");
        if (bounds[0] * distances.Low > 10 || bounds[1] * distances.High < 1e-3)
        {
            inputs.Warnings.Add(
                $"{formula.Response}: the prior of phi allows only ranges (1 / phi) from {1 / bounds[1]:G3} to {1 / bounds[0]:G3}, but the stations are from "
                    + $"{distances.Low:G3} to {distances.High:G3} apart. Check that 'priors.phi' is in the reciprocal of the coordinates' unit."
            );
        }

        return phi;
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

    /// <summary>The data's span, doubled about its middle on the formula's scale, as far as the transform allows.</summary>
    private double[] DefaultRange(double[] values)
    {
        Interval span = Interval.Of(values);
        double high = formula.Transform.Invert(span.High + span.Width / 2);
        return [formula.Transform.Invert(span.Low - span.Width / 2), double.IsFinite(high) ? high : formula.Transform.Invert(span.High)];
    }
}
