using System.Runtime.InteropServices;
using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Members">For each batch, the number of its model.</param>
[MessagePackObject]
internal sealed record SimulationPlan(
    [property: Key(0)] KrigingData Kriging,
    [property: Key(1)] AllTargets Targets,
    [property: Key(2)] AveragingData? Averaging,
    [property: Key(3)] TransformData[] Transforms,
    [property: Key(4)] bool Conditional,
    [property: Key(5)] long Seed,
    [property: Key(6)] int[] Members
);

/// <param name="Batches">For each batch, response and layer of <see cref="BlockAverages"/>: a panel of floats, with a row for each rank.</param>
[MessagePackObject]
internal sealed record RealisationData([property: Key(0)] BlobRange[][][] Batches, [property: Key(1)] double Jitter);

/// <summary>Units are batches of realisations: their numbers in, <see cref="RealisationData"/> out.</summary>
internal sealed class SimulationKernel : IKernel
{
    public const string Name = "simulate.realise/4";

    private readonly SimulationPlan _plan;
    private readonly IJobStorage _storage;
    private readonly Prepared<Field>[] _fields;

    public SimulationKernel(byte[] stageInput, IJobStorage storage)
    {
        _plan = Packing.Unpack<SimulationPlan>(stageInput);
        _storage = storage;
        _fields = Array.ConvertAll(_plan.Kriging.Models, model => new Prepared<Field>(() => Prepare(model.ToModel())));
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        RandomStream random = new RandomStream(_plan.Seed).Split((int)GeostatisticsRandom.Realisations);
        double jitter = 0;
        BlobRange[][] Draw(int batch)
        {
            Field field = _fields[_plan.Members[batch]].Value;
            double[][] responses = field.Simulator.Draw(random.Split(batch), cancellation);
            jitter = Math.Max(jitter, field.Simulator.Jitter);
            if (field.Scale.Power != 1)
            {
                responses[0] = Array.ConvertAll(responses[0], field.Scale.Transform.Invert);
            }

            return
            [
                .. responses.Select((values, a) =>
                    Array.ConvertAll(field.Averages[a].Layers(values, cancellation), layer => Store(layer, field.Ranks))
                ),
            ];
        }

        BlobRange[][][] batches = Array.ConvertAll(Packing.Unpack<int[]>(input), Draw);
        return new(Packing.Pack(new RealisationData(batches, jitter)), []);
    }

    private Field Prepare(AveragedModel one)
    {
        // A seed's realisations are drawn on the places in their own order, however the map is cut into blocks.
        TargetBatch ranked = _plan.Targets.Read(_storage);
        int[] ranks = ranked.RanksByPlace();
        TargetBatch targets = ranked.Subset(ranks);

        KrigingData data = _plan.Kriging;
        CovarianceModel model = one.Model;
        var places = new KrigedPlaces(_plan.Averaging);
        double[][]? weights = places.Weights(targets);
        BlockAverages Averages(TransformData transform, int a) =>
            new(weights, transform.ToTransform(), data.Observations.Means[a], model.SillOf(StructureKind.Nugget, a, a));
        return new(
            new(
                one.Scale.Apply(data.Observations.ToObservations()),
                model,
                data.ToNeighbourhood(),
                places.ForSimulation(targets),
                _plan.Conditional
            ),
            [.. _plan.Transforms.Select(Averages)],
            ranks,
            one.Scale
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
    private sealed record Field(FieldSimulator Simulator, BlockAverages[] Averages, int[] Ranks, PowerScale Scale);
}
