using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <param name="Sigmas">For each pattern.</param>
/// <param name="Per">The area that the estimates refer to.</param>
[MessagePackObject]
internal sealed record IntensityPlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] KernelShape Shape,
    [property: Key(3)] double[] Sigmas,
    [property: Key(4)] AllTargets Targets,
    [property: Key(5)] long Seed,
    [property: Key(6)] double Per
)
{
    /// <summary>Null unless the events have times.</summary>
    [Key(7)]
    public TimeSmoothing? Time { get; init; }

    /// <summary>Whether the patterns hold cases and controls, whose relative risk is estimated in the place of the intensity.</summary>
    [Key(8)]
    public bool IsRisk { get; init; }
}

/// <param name="Estimates">For each replicate, its stored estimate at every target, by rank.</param>
/// <param name="Others">
/// Of an intensity without time, its observed value at each event. Of a relative risk, each replicate's departure from a constant one.
/// </param>
[MessagePackObject]
internal sealed record SmoothedBatch([property: Key(0)] BlobRange[] Estimates, [property: Key(1)] double[] Others);

/// <summary>
/// Units are batches of replicates: a <see cref="Batch"/> in, a <see cref="SmoothedBatch"/> out. Replicate 0 is the observed one.
/// With times, a batch's study is one pattern at one of them.
/// </summary>
internal sealed class IntensityKernel : IKernel
{
    public const string Name = "patterns.intensity/3";

    private readonly IntensityPlan _plan;
    private readonly IJobStorage _storage;
    private readonly Window _window;
    private readonly Prepared<Site[]> _targets;
    private readonly Prepared<KernelEstimator>[] _estimators;

    public IntensityKernel(IntensityPlan plan, IJobStorage storage)
    {
        _plan = plan;
        _storage = storage;
        _window = plan.Window.ToWindow();
        _targets = new(() => plan.Targets.Read(storage).Frame.Sites);
        _estimators = Array.ConvertAll(plan.Sigmas, sigma => new Prepared<KernelEstimator>(() => new(_window, new(plan.Shape, sigma))));
    }

    /// <summary>Gives one replicate's values at the targets, and its part of <see cref="SmoothedBatch.Others"/>.</summary>
    private delegate (double[] AtTargets, double[] Others) Smoother(int replicate, CancellationToken cancellation);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Batch batch = Packing.Unpack<Batch>(input);
        Site[] targets = _targets.Value;
        Smoother smoother =
            _plan.IsRisk ? Risk(batch.Study, targets)
            : _plan.Time is { } time ? AtTime(time, batch.Study, targets)
            : Intensity(batch.Study, targets);
        double[] estimates = new double[batch.Count * targets.Length];
        List<double> others = [];
        for (int i = 0; i < batch.Count; i++)
        {
            (double[] atTargets, double[] more) = smoother(batch.First + i, cancellation);
            atTargets.CopyTo(estimates, i * targets.Length);
            others.AddRange(more);
        }

        BlobRange stored = _storage.PutArray(estimates);
        int bytes = sizeof(double) * targets.Length;
        BlobRange[] each = [.. Enumerable.Range(0, batch.Count).Select(i => stored.Slice((long)i * bytes, bytes))];
        return new(Packing.Pack(new SmoothedBatch(each, [.. others])), []);
    }

    private Smoother Intensity(int study, Site[] targets)
    {
        Site[] events = _plan.Patterns[study].ToPattern().All;
        KernelEstimator estimator = _estimators[study].Value;
        return (replicate, cancellation) =>
        {
            Site[] sites = replicate == 0 ? [.. targets, .. events] : targets;
            double[] values = Scaled(estimator.At(Resampled(events, replicate), sites, cancellation));
            return (values[..targets.Length], values[targets.Length..]);
        };
    }

    private Smoother AtTime(TimeSmoothing time, int map, Site[] targets)
    {
        (int study, int slice) = Math.DivRem(map, time.Mapped.Length);
        (int[] near, double[] weights) = time.Smoother(study).Weights(time.Mapped[slice]);
        Site[] events = _plan.Patterns[study].ToPattern().All.At(near);
        KernelEstimator estimator = _estimators[study].Value;
        return (replicate, cancellation) =>
        {
            int[] drawn = Resampled([.. Enumerable.Range(0, events.Length)], replicate);
            return (Scaled(estimator.At(events.At(drawn), targets, cancellation, weights.At(drawn))), []);
        };
    }

    private Smoother Risk(int study, Site[] targets)
    {
        Pattern observed = _plan.Patterns[study].ToPattern();
        var labelling = new RandomLabelling(observed);
        Site[] sites = [.. targets, .. observed.All];
        KernelEstimator estimator = _estimators[study].Value;
        return (replicate, cancellation) =>
        {
            RandomStream random = Stream(RandomUse.Simulation, replicate);
            Pattern events = replicate == 0 ? observed : labelling.Simulate(_window, random, cancellation);
            double[] risks = RelativeRisk.At(estimator, events, sites, cancellation);
            return (risks[..targets.Length], [RelativeRisk.Departure(risks[targets.Length..])]);
        };
    }

    private T[] Resampled<T>(T[] events, int replicate) =>
        replicate == 0 ? events : BootstrapBands.Resample(events, Stream(RandomUse.Bands, replicate));

    private RandomStream Stream(RandomUse use, int replicate) => new RandomStream(_plan.Seed).Split((int)use).Split(replicate);

    private double[] Scaled(double[] intensities) => Array.ConvertAll(intensities, value => value * _plan.Per);
}
