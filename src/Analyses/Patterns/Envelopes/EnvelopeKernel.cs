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

/// <summary>What only the observed pattern gives.</summary>
/// <param name="Theory">A curve for each function.</param>
/// <param name="Variances">A curve for each of <see cref="EnvelopeKernel.Variances"/>, if the job asks for them.</param>
/// <param name="HeaviestShare">The greatest share of the window that one event stands for in an inhomogeneous function.</param>
[MessagePackObject]
internal sealed record ObservedDetails(
    [property: Key(0)] double[][] Theory,
    [property: Key(1)] double[][] Variances,
    [property: Key(2)] double HeaviestShare
);

/// <summary>The summary functions of one pattern, or of one part of its pairs.</summary>
/// <param name="Sums">For each function, what <see cref="SummaryEstimator.Finish"/> turns into its curve.</param>
/// <param name="Observed">Null except in the first part of replicate 0.</param>
[MessagePackObject]
internal sealed record PatternSummary([property: Key(0)] double[][] Sums, [property: Key(1)] ObservedDetails? Observed)
{
    public static PatternSummary Add(PatternSummary sum, PatternSummary part) =>
        sum with
        {
            Sums = [.. sum.Sums.Zip(part.Sums, Replicates.Add)],
        };
}

/// <summary>Summarises the observed pattern, and patterns simulated from the null model.</summary>
internal sealed class EnvelopeKernel : ReplicateKernel<PatternSummary>
{
    public const string Name = "patterns.envelope/2";

    /// <summary>In events for the whole window. One that is out of every other's reach then has a vast weight, but a finite one.</summary>
    private const double LeastIntensity = 1e-9;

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
        _plan = plan;
        _window = plan.Window.ToWindow();
        _radii = new(plan.Reach, plan.Steps);
        _functions = [.. plan.Functions.Select(name => SummaryFunction.Find(name)!)];
        double leastIntensity = plan.Patterns.Min(pattern => pattern.ToPattern().To.Length) / _window.Area;
        _correction = new(_window, (Correction)plan.Correction, SummaryEstimator.Reach(_functions, _radii, leastIntensity));
        _process = plan.Process?.ToRecipe(_window).Build();
        if (plan.Trend is not null)
        {
            var trend = new Trend(plan.Trend, _window);
            _fitter = new(new Quadrature(_window, trend.Grids()[0], trend.Columns), null, 0);
        }
    }

    protected override Replicator<PatternSummary> PrepareInParts(int study)
    {
        Pattern observed = _plan.Patterns[study].ToPattern();
        var kernel = new SmoothingKernel((KernelShape)_plan.Shape, _plan.Sigmas?[study] ?? 0);
        var smoother = new KernelEstimator(_window, kernel);
        double[] IntensityAt(Site[] events, CancellationToken cancellation) =>
            Array.ConvertAll(_fitter?.Fit(new(events), null, cancellation).Trend ?? smoother.LeaveOneOut(events, cancellation), value =>
                Math.Max(value, LeastIntensity / _window.Area)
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
        ObservedDetails Details(CancellationToken cancellation) =>
            new(
                [.. _functions.Select(estimator.Theory)],
                _plan.Variance ? Variance(observed.All, cancellation) : [],
                HeaviestShare(observed, events => IntensityAt(events, cancellation))
            );
        return (replicate, cancellation) =>
        {
            bool isObserved = replicate == 0;
            Pattern pattern = isObserved
                ? observed
                : process.Simulate(_window, Stream(_plan.Seed, RandomUse.Simulation, replicate), cancellation);
            Func<PairPart, CancellationToken, double[][]> terms = estimator.InParts(pattern, cancellation);
            return (part, token) => new(terms(part, token), isObserved && part.IsFirst ? Details(token) : null);
        };
    }

    /// <summary>An event stands for the area 1 / λ. Without an inhomogeneous function this gives zero.</summary>
    private double HeaviestShare(Pattern observed, Func<Site[], double[]> intensityAt) =>
        _functions
            .Where(function => function.Inhomogeneous)
            .SelectMany(IEnumerable<Site[]> (function) => function.Cross ? [observed.From, observed.To] : [observed.All])
            .Distinct()
            .SelectMany(intensityAt)
            .Select(intensity => 1 / (intensity * _window.Area))
            .DefaultIfEmpty()
            .Max();

    private double[][] Variance(Site[] events, CancellationToken cancellation) =>
        [
            KVariance.Ripley(_window, events.Length, _radii),
            KVariance.LotwickSilverman(_window, events.Length, _radii),
            KVariance.ChetwyndDiggle(_window, events, _radii, cancellation),
            KVariance.Subregions(_window, events, _radii, cancellation),
        ];
}
