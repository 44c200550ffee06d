using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <param name="Correction">A <see cref="Statistics.Patterns.Summaries.Correction"/>.</param>
/// <param name="Sigmas">For each pattern, when the intensity is a kernel estimate.</param>
/// <param name="Shape">A <see cref="KernelShape"/>.</param>
[MessagePackObject]
internal sealed record EnvelopePlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] string[] Functions,
    [property: Key(3)] double Reach,
    [property: Key(4)] int Steps,
    [property: Key(5)] int Correction,
    [property: Key(6)] bool Symmetric,
    [property: Key(7)] string NullModel,
    [property: Key(8)] ProcessData? Process,
    [property: Key(9)] double[]? Sigmas,
    [property: Key(10)] int Shape,
    [property: Key(11)] TrendData? Trend,
    [property: Key(12)] bool Variance,
    [property: Key(13)] long Seed
);

/// <summary>
/// A replicate gives each function's curve in turn. The observed one adds their theory, the variances if asked, and the greatest
/// share of the window that one event stands for.
/// </summary>
internal sealed class EnvelopeKernel : ReplicateKernel
{
    public const string Name = "patterns.envelope/1";

    public static readonly string[] Variances = ["ripley", "lotwick_silverman", "chetwynd_diggle", "subregions"];

    private readonly EnvelopePlan _plan;
    private readonly Window _window;
    private readonly Radii _radii;
    private readonly SummaryFunction[] _functions;
    private readonly EdgeCorrection _correction;
    private readonly IPointProcess? _process;
    private readonly ModelFitter? _fitter;

    public EnvelopeKernel(EnvelopePlan plan)
    {
        (_plan, _window, _radii, _functions) = (
            plan,
            plan.Window.ToWindow(),
            new(plan.Reach, plan.Steps),
            [.. plan.Functions.Select(name => SummaryFunction.Find(name)!)]
        );
        double leastIntensity = plan.Patterns.Min(pattern => pattern.ToPattern().To.Length) / _window.Area;
        _correction = new(_window, (Correction)plan.Correction, SummaryEstimator.Reach(_functions, _radii, leastIntensity));
        _process = plan.Process?.ToRecipe(_window).Build();
        if (plan.Trend is not null)
        {
            var trend = new Trend(plan.Trend, _window);
            _fitter = new(new Quadrature(_window, trend.Grids()[0], trend.Columns), null, 0);
        }
    }

    protected override Replicator Prepare(int study)
    {
        Pattern observed = _plan.Patterns[study].ToPattern();
        var kernel = new SmoothingKernel((KernelShape)_plan.Shape, _plan.Sigmas?[study] ?? 0);
        var smoother = new KernelEstimator(_window, kernel);

        // An event out of every other's reach has no intensity; its weight is made vast, and not infinite.
        double[] IntensityAt(Site[] events, CancellationToken cancellation) =>
            Array.ConvertAll(_fitter?.Fit(new(events), null, cancellation).Trend ?? smoother.LeaveOneOut(events, cancellation), value =>
                Math.Max(value, 1e-9 / _window.Area)
            );
        Surface Intensity(Site[] events) =>
            _fitter?.Quadrature.Surface(_fitter.Fit(new(events), null, default).Fit.Coefficients)
            ?? Surface.Smoothed(_window, events, kernel);
        var estimator = new SummaryEstimator(_functions, _correction, _radii, observed, IntensityAt) { Symmetric = _plan.Symmetric };
        IPointProcess process = _process
            ?? _plan.NullModel switch
            {
                "inhomogeneous" => new InhomogeneousPoisson([.. observed.Types.Select(Intensity)], observed.Target),
                "random-labelling" => new RandomLabelling(observed),
                "toroidal-shift" => new ToroidalShift(observed),
                _ => new CompleteRandomness(observed),
            };
        return (replicate, cancellation) =>
        {
            if (replicate > 0)
            {
                return
                [
                    .. estimator
                        .Estimate(
                            process.Simulate(_window, Stream(_plan.Seed, RandomUse.Simulation, replicate), cancellation),
                            cancellation
                        )
                        .SelectMany(curve => curve),
                ];
            }

            Site[][] weighted =
            [
                .. _functions
                    .Where(function => function.Inhomogeneous)
                    .SelectMany(IEnumerable<Site[]> (function) => function.Cross ? [observed.From, observed.To] : [observed.All])
                    .Distinct(),
            ];
            double heaviest = weighted
                .SelectMany(events => IntensityAt(events, cancellation))
                .Select(intensity => 1 / (intensity * _window.Area))
                .DefaultIfEmpty()
                .Max();
            return
            [
                .. estimator
                    .Estimate(observed, cancellation)
                    .Concat(_functions.Select(estimator.Theory))
                    .Concat(_plan.Variance ? Variance(observed.All, cancellation) : [])
                    .SelectMany(curve => curve),
                heaviest,
            ];
        };
    }

    private double[][] Variance(Site[] events, CancellationToken cancellation) =>
        [
            KVariance.Ripley(_window, events.Length, _radii),
            KVariance.LotwickSilverman(_window, events.Length, _radii),
            KVariance.ChetwyndDiggle(_window, events, _radii, cancellation),
            KVariance.Subregions(_window, events, _radii, cancellation),
        ];
}
