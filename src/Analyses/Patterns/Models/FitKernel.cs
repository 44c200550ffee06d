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

/// <summary>A <see cref="Refinement"/>, as it is sent and stored.</summary>
[MessagePackObject]
internal sealed record FitResult(
    [property: Key(0)] double[] Coefficients,
    [property: Key(1)] double[] Covariance,
    [property: Key(2)] double LogLikelihood,
    [property: Key(3)] bool Converged,
    [property: Key(4)] int Level,
    [property: Key(5)] int Sufficient,
    [property: Key(6)] double LastChange
)
{
    public static FitResult Of(Refinement refined)
    {
        (LogLinearFit fit, int level, int sufficient, double lastChange) = refined;
        return new(fit.Coefficients, fit.Covariance, fit.LogLikelihood, fit.Converged, level, sufficient, lastChange);
    }

    public Refinement ToRefinement() => new(new(Coefficients, Covariance, LogLikelihood, Converged), Level, Sufficient, LastChange);
}

/// <summary>A replicate is the fit of the candidate of its number.</summary>
internal sealed class FitKernel(FitPlan plan) : ReplicateKernel<FitResult>
{
    public const string Name = "patterns.fit/2";

    private readonly Window _window = plan.Data.Window.ToWindow();
    private readonly Pattern _pattern = plan.Data.Pattern.ToPattern();

    protected override Replicator<FitResult> PrepareInParts(int study) => Uncut(Fit);

    private FitResult Fit(int number, CancellationToken cancellation)
    {
        Candidate candidate = plan.Candidates[number];
        var trend = new Trend(new(candidate.Trend, plan.Data.Covariates), _window);
        IReadOnlyList<Grid> grids = candidate.Grids(trend, plan.Data.Side);
        Refinement refinement = Refinement.Of(
            plan.Refine ? grids : [grids.Take(2).Last()],
            grid => candidate.Fitter(_window, trend, grid).Fit(_pattern, null, cancellation).Fit,
            likelihood: candidate.Interaction is null
        );
        return FitResult.Of(refinement);
    }
}
