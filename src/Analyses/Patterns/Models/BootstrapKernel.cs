using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Models;

/// <param name="Level">Of the quadrature, among the model's grids.</param>
/// <param name="Cluster">A <see cref="ClusterFamily"/>.</param>
/// <param name="Cell">The size of the cells whose occupancy is counted; null when none is needed.</param>
[MessagePackObject]
internal sealed record BootstrapPlan(
    [property: Key(0)] ModelData Data,
    [property: Key(1)] Candidate Model,
    [property: Key(2)] int Level,
    [property: Key(3)] double[] Coefficients,
    [property: Key(4)] int? Cluster,
    [property: Key(5)] double Reach,
    [property: Key(6)] int Steps,
    [property: Key(7)] double[] Guan,
    [property: Key(8)] double Smoothing,
    [property: Key(9)] double? Cell,
    [property: Key(10)] long Seed
);

/// <summary>The parametric bootstrap. A replicate simulates the fitted model, fits it again, and gives a <see cref="Round"/>.</summary>
internal sealed class BootstrapKernel : ReplicateKernel
{
    public const string Name = "patterns.bootstrap/1";

    private readonly BootstrapPlan _plan;
    private readonly Window _window;
    private readonly Pattern _observed;
    private readonly Radii _radii;
    private readonly ModelFitter _fitter;
    private readonly DiagnosticLayout _layout;
    private readonly Surface _trend;
    private readonly Occupancy? _occupancy;

    public BootstrapKernel(BootstrapPlan plan)
    {
        (_plan, _window, _observed, _radii) = (
            plan,
            plan.Data.Window.ToWindow(),
            plan.Data.Pattern.ToPattern(),
            new(plan.Reach, plan.Steps)
        );
        var trend = new Trend(new(plan.Model.Trend, plan.Data.Covariates), _window);
        _fitter = plan.Model.Fitter(_window, trend, plan.Model.Grids(trend, plan.Data.Side)[plan.Level]);
        (_layout, _trend) = (new(trend, _fitter.Quadrature), _fitter.Quadrature.Surface(plan.Coefficients));
        _occupancy = plan.Cell is double size ? new(_window, size, site => _trend[site]) : null;
    }

    protected override Replicator Prepare(int study)
    {
        Round observed = Diagnose(_observed, detailed: true, default);
        var process = new Lazy<IPointProcess>(() => Process(observed));
        return (replicate, cancellation) =>
            (
                replicate == 0
                    ? observed
                    : Diagnose(
                        process.Value.Simulate(_window, Stream(_plan.Seed, RandomUse.Simulation, replicate), cancellation),
                        detailed: false,
                        cancellation
                    )
            ).ToArray();
    }

    private IPointProcess Process(Round observed)
    {
        if (_plan.Model.Interaction?.ToInteraction() is { } interaction)
        {
            double[] effects = [0, .. _plan.Coefficients[_fitter.Quadrature.Columns.Length..^interaction.Count]];
            return new GibbsProcess(interaction, Array.ConvertAll(effects, Math.Exp), _plan.Coefficients[^interaction.Count..], _trend);
        }

        return _plan.Cluster is int family
            ? new ClusterModel((ClusterFamily)family, observed.Cluster[0], observed.Cluster[1]).Process(_window, _trend)
            : new InhomogeneousPoisson([_trend]);
    }

    private Round Diagnose(Pattern pattern, bool detailed, CancellationToken cancellation)
    {
        FittedModel model = _fitter.Fit(pattern, _plan.Coefficients, cancellation);
        double count = pattern.Count,
            level = count / Vectors.Dot(_fitter.Quadrature.Surface(model.Fit.Coefficients).Values, _fitter.Quadrature.Areas);

        // The trend is scaled to the count, which makes it an intensity for a Gibbs model too. With n − 1, a constant one gives the usual K.
        var events = new Events(
            pattern.All,
            Array.ConvertAll(model.Trend, value => value * level * Math.Sqrt(Math.Max(1, count - 1) / count))
        );
        double[] k = PairFunctions.K(new(_window, Correction.Isotropic, _radii.Max), _radii, events, events, cancellation);
        ClusterModel? cluster = (ClusterFamily?)_plan.Cluster is { } family
            ? ClusterModel.Fit(family, k, _radii, ClusterModel.Limits(family, _window, _observed.Count, _radii))
            : null;
        var residuals = new Residuals(model);
        var round = new Round(
            model.Fit.Converged && count > 1 ? model.Fit.Coefficients : [],
            count,
            Math.Log(level),
            cluster is null ? [] : [cluster.Strength, cluster.Scale],
            k,
            residuals.Discrepancies(_layout.Grid, _layout.Areas, _plan.Guan),
            _occupancy?.Count(events.Sites) ?? [],
            [.. _layout.Variables.Select(variable => residuals.Cumulative(variable.Value, variable.Range, variable.Steps))]
        );
        return !detailed
            ? round
            : round with
            {
                Totals = [residuals.Total(0), residuals.Total(0.5), residuals.Total(1)],
                Smoothed = Surface
                    .Smoothed(_layout.Grid, residuals.On(_layout.Grid), _layout.Areas, new(KernelShape.Gaussian, _plan.Smoothing))
                    .Values,
                Marks = [.. residuals.Events.SelectMany(mark => new[] { mark.Site.X, mark.Site.Y, mark.Intensity })],
            };
    }
}
