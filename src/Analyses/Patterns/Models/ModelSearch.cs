using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Patterns.Fitting;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>A candidate and its fit.</summary>
internal sealed record ModelFit(Candidate Model, Trend Trend, Refinement Refinement)
{
    public LogLinearFit Fit => Refinement.Fit;

    /// <summary>
    /// Akaike's criterion; of the pseudolikelihood for a Gibbs model, and of the composite likelihood for a cluster model.
    /// </summary>
    public double Aic => Fit.Converged ? 2 * Fit.Coefficients.Length - 2 * Fit.LogLikelihood : double.NaN;
}

/// <summary>Finds one study's model: the best radius of a profile, and then the best trend.</summary>
internal sealed class ModelSearch(ModelJob job, Study study, InteractionData[] interactions)
{
    public ModelData Data { get; } =
        new(SiteGroups.Of(job.Data.Window), SiteGroups.Of(study.Pattern), job.Trends[0].Data.Covariates, job.Spec.Quadrature);

    /// <summary>Every trend at every radius, on the window eroded by the greatest reach; empty without a profile.</summary>
    public IReadOnlyList<ModelFit> Profile { get; private set; } = [];

    /// <summary>One for each trend.</summary>
    public IReadOnlyList<ModelFit> Fits { get; private set; } = [];

    public ModelFit Best => Least(Fits);

    public IEnumerable<Stage> Stages()
    {
        InteractionData? chosen = interactions.FirstOrDefault();
        if (interactions.Length > 1)
        {
            double border = interactions[^1].ToInteraction().Reach;
            yield return Stage(
                "Profiling",
                [
                    .. job.Trends.SelectMany(trend =>
                        interactions.Select(interaction => (trend, new Candidate(trend.Data.Formula, interaction, border)))
                    ),
                ],
                refine: false,
                fits => Profile = fits
            );
            chosen = Least(Profile).Model.Interaction!;
            if (chosen == interactions[0] || chosen == interactions[^1])
            {
                Warn(
                    $"The best radius is at an end of the profile, {job.Data.Plane.Length(chosen.Radii[0])}. Widen 'interaction.profile'."
                );
            }
        }

        yield return Stage(
            "Fitting",
            [.. job.Trends.Select(trend => (trend, new Candidate(trend.Data.Formula, chosen, chosen?.ToInteraction().Reach ?? 0)))],
            refine: true,
            fits => Fits = fits
        );
        foreach (ModelFit failed in Fits.Where(fit => !fit.Fit.Converged))
        {
            Warn($"The trend '{failed.Model.Trend}' did not converge, and was passed over.");
        }

        if (Best.Refinement.LastChange > Refinement.Tolerable)
        {
            Warn(
                $"On the finest quadrature the estimates still moved by {Display.Number(Best.Refinement.LastChange, 2)} standard "
                    + "errors. The radius, or the trend's detail, is small for this window; analyse a part of it."
            );
        }
    }

    private void Warn(string message) => job.Data.Inputs.Warnings.Add(study.Title(message));

    private ModelFit Least(IEnumerable<ModelFit> fits) =>
        fits.Where(fit => fit.Fit.Converged).MinBy(fit => fit.Aic)
        ?? throw job.Data.Inputs.Error(
            "trend",
            study.Title("no fit converged. The events fill too little of the window for these terms; use fewer.")
        );

    private Stage Stage(string title, (Trend Trend, Candidate Model)[] candidates, bool refine, Action<ModelFit[]> take)
    {
        double seconds = candidates.Max(candidate =>
            job.FitSeconds(study, candidate.Trend, candidate.Model.Grids(candidate.Trend, Data.Side).Take(refine ? 3 : 2).Last())
        );
        return Replicates.Gathered<FitPlan, FitResult>(
            title,
            FitKernel.Name,
            new FitPlan(Data, [.. candidates.Select(candidate => candidate.Model)], refine),
            [new(candidates.Length, seconds)],
            (_, results) =>
                take([
                    .. candidates.Zip(results, (candidate, result) =>
                        new ModelFit(candidate.Model, candidate.Trend, result.ToRefinement())
                    ),
                ])
        );
    }
}
