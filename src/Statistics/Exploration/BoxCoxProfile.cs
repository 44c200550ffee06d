using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Exploration;

/// <summary>The Box-Cox power that makes some values most nearly normal, taking them as independent.</summary>
/// <param name="Plausible">Its 95% likelihood interval.</param>
internal sealed record BoxCoxProfile(double Lambda, Interval Plausible)
{
    /// <summary>The 95% quantile of χ² with one degree of freedom.</summary>
    private const double CriticalDeviance = 3.841;

    /// <summary>The plainest power that is plausible, trying none, the logarithm and the root; else the best to a quarter.</summary>
    public double Suggestion =>
        new double[] { 1, 0, 0.5 }
            .Where(power => Plausible.Contains(power) || Math.Abs(power - Lambda) < 0.125)
            .DefaultIfEmpty(Math.Round(4 * Lambda) / 4)
            .First();

    /// <summary>Searches from −2 to 2 in hundredths. Null unless there are ten values, all above zero, and three that differ.</summary>
    public static BoxCoxProfile? Of(double[] values)
    {
        if (values.Length < 10 || values.Min() <= 0 || values.Distinct().Take(3).Count() < 3)
        {
            return null;
        }

        // Dividing by the geometric mean removes the Jacobian from the likelihood.
        double centre = Math.Exp(values.Average(Math.Log));
        double[] powers = [.. Enumerable.Range(-200, 401).Select(step => step / 100.0)];
        double[] deviances = Array.ConvertAll(powers, power =>
        {
            var transform = Transform.BoxCox(power);
            return values.Length * Math.Log(ArrayStatistics.Variance(Array.ConvertAll(values, value => transform.Apply(value / centre))));
        });
        double least = Interval.Of(deviances).Low;
        Interval plausible = Interval.Of(powers.Where((_, i) => deviances[i] <= least + CriticalDeviance));
        return new(powers[Array.IndexOf(deviances, least)], plausible);
    }
}
