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
internal sealed class BootstrapKernel : ReplicateKernel<Round>
{
    public const string Name = "patterns.bootstrap/2";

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
        _plan = plan;
        _window = plan.Data.Window.ToWindow();
        _observed = plan.Data.Pattern.ToPattern();
        _radii = new(plan.Reach, plan.Steps);
        var trend = new Trend(new(plan.Model.Trend, plan.Data.Covariates), _window);
        _fitter = plan.Model.Fitter(_window, trend, plan.Model.Grids(trend, plan.Data.Side)[plan.Level]);
        _layout = new(trend, _fitter.Quadrature);
        _trend = _fitter.Quadrature.Surface(plan.Coefficients);
        _occupancy = plan.Cell is double size ? new(_window, size, site => _trend[site]) : null;
    }

    protected override Replicator<Round> PrepareInParts(int study)
    {
        // A cluster model is simulated from its fit to the events, so every node needs their round. It computes that once.
        var observed = new Lazy<Round>(() => Diagnose(_observed, detailed: true, default)(PairPart.Whole, default));
        var process = new Lazy<IPointProcess>(() => Process(observed));
        return (replicate, cancellation) =>
        {
            if (replicate == 0)
            {
                return _plan.Cluster is null ? Diagnose(_observed, detailed: true, cancellation) : (_, _) => observed.Value;
            }

            Pattern simulated = process.Value.Simulate(_window, Stream(_plan.Seed, RandomUse.Simulation, replicate), cancellation);
            return Diagnose(simulated, detailed: false, cancellation);
        };
    }

    private IPointProcess Process(Lazy<Round> observed)
    {
        if (_plan.Model.Interaction?.ToInteraction() is { } interaction)
        {
            double[] effects = [0, .. _plan.Coefficients[_fitter.Quadrature.Columns.Length..^interaction.Count]];
            return new GibbsProcess(interaction, Array.ConvertAll(effects, Math.Exp), _plan.Coefficients[^interaction.Count..], _trend);
        }

        return _plan.Cluster is int family && observed.Value.Cluster is { } fit
            ? new ClusterModel((ClusterFamily)family, fit.Strength, fit.Scale).Process(_window, _trend)
            : new InhomogeneousPoisson([_trend]);
    }

    /// <summary>Fits the model to a pattern. Only K is cut into parts, and never for a cluster model, which is fitted to it.</summary>
    private ReplicateInParts<Round> Diagnose(Pattern pattern, bool detailed, CancellationToken cancellation)
    {
        FittedModel model = _fitter.Fit(pattern, _plan.Coefficients, cancellation);
        double count = pattern.Count;
        double level = count / Vectors.Dot(_fitter.Quadrature.Surface(model.Fit.Coefficients).Values, _fitter.Quadrature.Areas);

        // The trend is scaled to the count, which makes it an intensity for a Gibbs model too.
        // With √((n − 1) / n), a constant one gives the usual K, whose λ² is n (n − 1) / |W|².
        double unbiasing = Math.Sqrt(Math.Max(1, count - 1) / count);
        var events = new Events(pattern.All, Array.ConvertAll(model.Trend, value => value * level * unbiasing));
        CurveInParts k = PairFunctions.K(new(_window, Correction.Isotropic, _radii.Max), _radii, events, events);
        return (part, token) =>
        {
            var round = new Round(k(part, token));
            if (!part.IsFirst)
            {
                return round;
            }

            var residuals = new Residuals(model);
            round = round with
            {
                Coefficients = model.Fit.Converged && count > 1 ? model.Fit.Coefficients : [],
                Events = count,
                Level = Math.Log(level),
                Cluster = FitClusters(round.K),
                Guan = residuals.Discrepancies(_layout.Grid, _layout.Areas, _plan.Guan),
                Cells = _occupancy?.Count(events.Sites) ?? [],
                Lurking = [.. _layout.Variables.Select(variable => residuals.Cumulative(variable.Value, variable.Range, variable.Steps))],
            };
            return detailed ? WithDetails(round, residuals) : round;
        };
    }

    private ClusterFit? FitClusters(double[] k)
    {
        if ((ClusterFamily?)_plan.Cluster is not { } family)
        {
            return null;
        }

        ClusterModel fitted = ClusterModel.Fit(family, k, _radii, ClusterModel.Limits(family, _window, _observed.Count, _radii));
        return new(fitted.Strength, fitted.Scale);
    }

    /// <summary>Adds what only the events report. Raw, Pearson and inverse residuals are scaled by 1, λ^(−1/2) and 1 / λ.</summary>
    private Round WithDetails(Round round, Residuals residuals)
    {
        var kernel = new SmoothingKernel(KernelShape.Gaussian, _plan.Smoothing);
        return round with
        {
            Totals = new(Raw: residuals.Total(0), Pearson: residuals.Total(0.5), Inverse: residuals.Total(1)),
            Smoothed = Surface.Smoothed(_layout.Grid, residuals.On(_layout.Grid), _layout.Areas, kernel).Values,
            Marks = [.. residuals.Events.Select(mark => new FittedEvent(mark.Site.X, mark.Site.Y, mark.Intensity))],
        };
    }
}
