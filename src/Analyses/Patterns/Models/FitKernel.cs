using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Models;

/// <param name="Radii">A matrix row by row.</param>
[MessagePackObject]
internal sealed record InteractionData(
    [property: Key(0)] string Family,
    [property: Key(1)] double[] Radii,
    [property: Key(2)] double Saturation,
    [property: Key(3)] double HardCore,
    [property: Key(4)] int Types
)
{
    public Interaction ToInteraction() => Interactions.Create(Family, Radii, Saturation, HardCore, Types);
}

/// <summary>A model to fit.</summary>
/// <param name="Border">By which the window is eroded.</param>
[MessagePackObject]
internal sealed record Candidate(
    [property: Key(0)] string Trend,
    [property: Key(1)] InteractionData? Interaction,
    [property: Key(2)] double Border
)
{
    /// <summary>The grids of its quadrature.</summary>
    public IReadOnlyList<Grid> Grids(Trend trend, int? side) =>
        trend.Grids(side, Interaction is null ? 0 : Interaction.Types * (Interaction.ToInteraction().Count + 2));

    public ModelFitter Fitter(Window window, Trend trend, Grid grid) =>
        new(new Quadrature(window, grid, trend.Columns), Interaction?.ToInteraction(), Border);
}

/// <param name="Side">Of the one quadrature to use, if the job gives it.</param>
[MessagePackObject]
internal sealed record ModelData(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups Pattern,
    [property: Key(2)] Dictionary<string, SurfaceData> Covariates,
    [property: Key(3)] int? Side
);

/// <param name="Refine">Otherwise every candidate is fitted on its second grid, as a profile needs.</param>
[MessagePackObject]
internal sealed record FitPlan(
    [property: Key(0)] ModelData Data,
    [property: Key(1)] Candidate[] Candidates,
    [property: Key(2)] bool Refine
);

/// <summary>A replicate is the fit of the candidate of its number.</summary>
internal sealed class FitKernel(FitPlan plan) : ReplicateKernel
{
    public const string Name = "patterns.fit/1";

    public static Refinement Read(double[] values) =>
        Sections.Split(values)
            is [[double height, double converged, double level, double sufficient, double change], var coefficients, var covariance]
            ? new(new(coefficients, covariance, height, converged > 0), (int)level, (int)sufficient, change)
            : throw new InvalidOperationException("A stored fit has another layout.");

    protected override Replicator Prepare(int study)
    {
        (Window window, Pattern pattern) = (plan.Data.Window.ToWindow(), plan.Data.Pattern.ToPattern());
        return (number, cancellation) =>
        {
            Candidate candidate = plan.Candidates[number];
            var trend = new Trend(new(candidate.Trend, plan.Data.Covariates), window);
            IReadOnlyList<Grid> grids = candidate.Grids(trend, plan.Data.Side);
            (LogLinearFit fit, int level, int sufficient, double change) = Refinement.Of(
                plan.Refine ? grids : [grids.Take(2).Last()],
                grid => candidate.Fitter(window, trend, grid).Fit(pattern, null, cancellation).Fit,
                likelihood: candidate.Interaction is null
            );
            return Sections.Join([fit.LogLikelihood, fit.Converged ? 1 : 0, level, sufficient, change], fit.Coefficients, fit.Covariance);
        };
    }
}
