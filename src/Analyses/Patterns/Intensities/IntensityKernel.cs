using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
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
);

/// <param name="Estimates">For each replicate, its stored estimate at every target, by rank.</param>
/// <param name="AtEvents">Of the observed pattern; empty unless the batch has it.</param>
[MessagePackObject]
internal sealed record SmoothedBatch([property: Key(0)] BlobRange[] Estimates, [property: Key(1)] double[] AtEvents);

/// <summary>
/// Units are batches of replicates: a <see cref="Batch"/> in, a <see cref="SmoothedBatch"/> out. Replicate 0 is the observed one.
/// </summary>
internal sealed class IntensityKernel : IKernel
{
    public const string Name = "patterns.intensity/2";

    private readonly IntensityPlan _plan;
    private readonly IJobStorage _storage;
    private readonly Prepared<Site[]> _targets;
    private readonly Prepared<KernelEstimator>[] _estimators;

    public IntensityKernel(IntensityPlan plan, IJobStorage storage)
    {
        _plan = plan;
        _storage = storage;
        Window window = plan.Window.ToWindow();
        _targets = new(() => plan.Targets.Read(storage).Frame.Sites);
        _estimators = Array.ConvertAll(plan.Sigmas, sigma => new Prepared<KernelEstimator>(() => new(window, new(plan.Shape, sigma))));
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Batch batch = Packing.Unpack<Batch>(input);
        Site[] targets = _targets.Value;
        Site[] events = _plan.Patterns[batch.Study].ToPattern().All;
        KernelEstimator estimator = _estimators[batch.Study].Value;
        double[] estimates = new double[batch.Count * targets.Length];
        double[] atEvents = [];
        for (int i = 0; i < batch.Count; i++)
        {
            int replicate = batch.First + i;
            RandomStream random = new RandomStream(_plan.Seed).Split((int)RandomUse.Bands).Split(replicate);
            double[] values =
                replicate == 0
                    ? estimator.At(events, [.. targets, .. events], cancellation)
                    : estimator.At(BootstrapBands.Resample(events, random), targets, cancellation);
            values = Array.ConvertAll(values, value => value * _plan.Per);
            Array.Copy(values, 0, estimates, i * targets.Length, targets.Length);
            atEvents = replicate == 0 ? values[targets.Length..] : atEvents;
        }

        BlobRange stored = _storage.PutArray(estimates);
        int bytes = sizeof(double) * targets.Length;
        BlobRange[] each = [.. Enumerable.Range(0, batch.Count).Select(i => stored.Slice((long)i * bytes, bytes))];
        return new(Packing.Pack(new SmoothedBatch(each, atEvents)), []);
    }
}
