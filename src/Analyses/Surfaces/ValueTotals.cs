namespace ActorGeo.Analyses.Surfaces;

/// <summary>Counts the targets at which one response's results call for a warning.</summary>
internal sealed class ValueTotals
{
    /// <summary>Kriging gives back an observed zero only to rounding error.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Those whose mean or median is below zero.</summary>
    public int Negative { get; private set; }

    /// <summary>The least mean or median, if it is below zero.</summary>
    public double Least { get; private set; }

    /// <summary>Those whose 95% interval reaches below zero.</summary>
    public int PartlyNegative { get; private set; }

    /// <summary>Those that have a median, but no finite mean.</summary>
    public int WithoutMean { get; private set; }

    /// <param name="summary">The <see cref="TargetResult.SummaryColumns"/>.</param>
    public void Add(ReadOnlySpan<double> summary)
    {
        if (summary is not [double mean, _, double lower, double median, ..] || double.IsNaN(median))
        {
            return;
        }

        double centre = double.MinNumber(mean, median);
        Negative += centre < -Rounding ? 1 : 0;
        Least = Math.Min(Least, centre);
        PartlyNegative += lower < -Rounding ? 1 : 0;
        WithoutMean += double.IsFinite(mean) ? 0 : 1;
    }
}
