using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>A fit on ever finer quadratures, until it settles.</summary>
/// <param name="Level">The grid of the fit, as a place in the list of grids.</param>
/// <param name="Sufficient">The coarsest grid whose estimates are within a quarter of a standard error of the fit's.</param>
/// <param name="LastChange">The greatest change of an estimate in the last refinement, in standard errors.</param>
internal sealed record Refinement(LogLinearFit Fit, int Level, int Sufficient, double LastChange)
{
    /// <summary>A last change above this deserves a warning.</summary>
    public const double Tolerable = 0.25;

    /// <summary>A change of this share of a standard error is too small to alter any inference.</summary>
    private const double Settled = 0.05;

    /// <param name="likelihood">Whether the log-likelihood must settle too, to within 1; a pseudolikelihood is too rough for that.</param>
    public static Refinement Of(IReadOnlyList<Grid> grids, Func<Grid, LogLinearFit> fit, bool likelihood)
    {
        List<LogLinearFit> fits = [fit(grids[0])];
        double Change(LogLinearFit from) =>
            fits[^1].Coefficients.Select((value, k) => Math.Abs(value - from.Coefficients[k]) / fits[^1].StandardError(k)).Max();
        bool HasSettled() =>
            fits is [.., var before, var last]
            && Change(before) < Settled
            && (!likelihood || Math.Abs(last.LogLikelihood - before.LogLikelihood) < 1);
        while (fits.Count < grids.Count && !HasSettled())
        {
            fits.Add(fit(grids[fits.Count]));
        }

        return new(
            fits[^1],
            fits.Count - 1,
            Math.Max(0, fits.FindIndex(earlier => Change(earlier) < Tolerable)),
            fits.Count > 1 ? Change(fits[^2]) : 0
        );
    }
}
