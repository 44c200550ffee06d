using System.Runtime.InteropServices;
using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

[MessagePackObject]
internal sealed record SimulationPlan(
    [property: Key(0)] KrigingData Kriging,
    [property: Key(1)] AllTargets Targets,
    [property: Key(2)] AveragingData? Averaging,
    [property: Key(3)] TransformData[] Transforms,
    [property: Key(4)] bool Conditional,
    [property: Key(5)] long Seed
);

/// <param name="Batches">For each batch, response and layer of <see cref="BlockAverages"/>: a panel of floats, with a row for each rank.</param>
[MessagePackObject]
internal sealed record RealisationData([property: Key(0)] BlobRange[][][] Batches, [property: Key(1)] double Jitter);

/// <summary>Units are batches of realisations: their numbers in, <see cref="RealisationData"/> out.</summary>
internal sealed class SimulationKernel : IKernel
{
    public const string Name = "simulate.realise/3";

    private readonly SimulationPlan _plan;
    private readonly IJobStorage _storage;
    private readonly Prepared<Field> _field;

    public SimulationKernel(byte[] stageInput, IJobStorage storage)
    {
        _plan = Packing.Unpack<SimulationPlan>(stageInput);
        _storage = storage;
        _field = new(Prepare);
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        Field field = _field.Value;
        RandomStream random = new RandomStream(_plan.Seed).Split((int)GeostatisticsRandom.Realisations);
        BlobRange[][] Draw(int batch) =>
            [
                .. field
                    .Simulator.Draw(random.Split(batch), cancellation)
                    .Select(
                        (values, a) => Array.ConvertAll(field.Averages[a].Layers(values, cancellation), layer => Store(layer, field.Ranks))
                    ),
            ];
        return new(Packing.Pack(new RealisationData(Array.ConvertAll(Packing.Unpack<int[]>(input), Draw), field.Simulator.Jitter)), []);
    }

    private Field Prepare()
    {
        // A seed's realisations are drawn on the places in their own order, however the map is cut into blocks.
        TargetBatch ranked = _plan.Targets.Read(_storage);
        int[] ranks = [.. Enumerable.Range(0, ranked.Count)];
        Array.Sort([.. ranked.Frame.Rows], ranks);
        TargetBatch targets = ranked.Subset(ranks);

        KrigingData data = _plan.Kriging;
        CovarianceModel model = data.Models[0].ToModel();
        var places = new KrigedPlaces(_plan.Averaging);
        double[][]? weights = places.Weights(targets);
        BlockAverages Averages(TransformData transform, int a) =>
            new(weights, transform.ToTransform(), data.Observations.Means[a], model.SillOf(StructureKind.Nugget, a, a));
        return new(
            new(data.Observations.ToObservations(), model, data.ToNeighbourhood(), places.ForSimulation(targets), _plan.Conditional),
            [.. _plan.Transforms.Select(Averages)],
            ranks
        );
    }

    private BlobRange Store(float[] panel, int[] ranks)
    {
        const int Batch = FieldSimulator.Batch;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(sizeof(float) * panel.Length);
        Span<float> ranked = MemoryMarshal.Cast<byte, float>(bytes.AsSpan());
        for (int target = 0; target < ranks.Length; target++)
        {
            panel.AsSpan(target * Batch, Batch).CopyTo(ranked[(ranks[target] * Batch)..]);
        }

        return _storage.Put(bytes);
    }

    /// <param name="Ranks">Of the targets, in the order in which they are simulated.</param>
    private sealed record Field(FieldSimulator Simulator, BlockAverages[] Averages, int[] Ranks);
}
