namespace ActorGeo.Statistics.Patterns.Testing;

/// <summary>A statistic and its p-value; either may be NaN.</summary>
internal readonly record struct TestResult(double Statistic, double P);

/// <summary>
/// Barnard's tests: the observed value, which comes first, is ranked among its simulations. Ties count against rejection.
/// </summary>
internal static class MonteCarlo
{
    /// <summary>Rejects for large values: p = rank / (simulations + 1).</summary>
    public static TestResult Upper(IReadOnlyList<double> values)
    {
        double observed = values[0];
        if (values.Count < 2 || double.IsNaN(observed))
        {
            return new(observed, double.NaN);
        }

        // A value that falls short only by rounding is a tie, and so is one that is not a number.
        int rank = values.Count(value => !(value < observed - 1e-12 * Math.Abs(observed)));
        return new(observed, rank / (double)values.Count);
    }

    /// <summary>Twice the smaller of the one-sided p-values.</summary>
    public static TestResult TwoSided(IReadOnlyList<double> values) =>
        new(values[0], Math.Min(1, 2 * Math.Min(Upper(values).P, Upper([.. values.Select(value => -value)]).P)));

    /// <summary>The rank, from either end, of the simulations that bound a two-sided test at a level.</summary>
    public static int Rank(int simulations, double level) => Math.Max(1, (int)(level / 2 * (simulations + 1) + 1e-9));
}
