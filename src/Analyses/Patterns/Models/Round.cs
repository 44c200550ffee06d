using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Patterns.Fitting;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>A fit and its diagnostics: of the events, or of one pattern simulated from their model.</summary>
/// <param name="Coefficients">Empty if the fit did not converge.</param>
/// <param name="Level">The logarithm of the count over the integral of the trend.</param>
/// <param name="Cluster">The strength and scale of a cluster model.</param>
/// <param name="Cells">What <see cref="Occupancy.Count"/> gives.</param>
/// <param name="Lurking">A curve for each <see cref="LurkingVariable"/>.</param>
internal sealed record Round(
    double[] Coefficients,
    double Events,
    double Level,
    double[] Cluster,
    double[] K,
    double[] Guan,
    double[] Cells,
    IReadOnlyList<double[]> Lurking
)
{
    /// <summary>Of the events alone: the totals of the raw, Pearson and inverse residuals.</summary>
    public double[] Totals { get; init; } = [];

    /// <summary>Of the events alone: the smoothed raw residuals, on the diagnostics' grid.</summary>
    public double[] Smoothed { get; init; } = [];

    /// <summary>Of the events alone: the x, y and conditional intensity of each that the fit used.</summary>
    public double[] Marks { get; init; } = [];

    public static Round Read(double[] values)
    {
        List<double[]> parts = Sections.Split(values);
        return new(parts[0], parts[1][0], parts[1][1], parts[2], parts[3], parts[4], parts[5], parts[9..])
        {
            Totals = parts[6],
            Smoothed = parts[7],
            Marks = parts[8],
        };
    }

    public double[] ToArray() =>
        Sections.Join([Coefficients, [Events, Level], Cluster, K, Guan, Cells, Totals, Smoothed, Marks, .. Lurking]);
}
