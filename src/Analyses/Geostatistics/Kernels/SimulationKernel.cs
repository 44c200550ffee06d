using System.Runtime.InteropServices;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Nodes">The points that are simulated: the targets, or the nodes of each block in turn.</param>
/// <param name="Blocks">Null for points; else the weights of the nodes of each block, or of all alike.</param>
[MessagePackObject]
internal sealed record SimulationPlan(
    [property: Key(0)] KrigingData Kriging,
    [property: Key(1)] TargetData Nodes,
    [property: Key(2)] double[][]? Blocks,
    [property: Key(3)] TransformData[] Transforms,
    [property: Key(4)] bool Conditional,
    [property: Key(5)] long Seed
);

/// <param name="Batches">For each batch and each layer of <see cref="BlockAverages"/>, the bytes of its floats.</param>
[MessagePackObject]
internal sealed record RealisationData([property: Key(0)] byte[][][] Batches, [property: Key(1)] double Jitter);

/// <summary>Units are batches of realisations: their numbers in, <see cref="RealisationData"/> out.</summary>
internal sealed class SimulationKernel : IKernel
{
    public const string Name = "simulate.realise/2";

    private readonly SimulationPlan _plan;
    private readonly Prepared<FieldSimulator> _simulator;
    private readonly BlockAverages[] _averages;

    public SimulationKernel(byte[] stageInput)
    {
        _plan = Packing.Unpack<SimulationPlan>(stageInput);
        KrigingData data = _plan.Kriging;
        CovarianceModel model = data.Models[0].ToModel();
        _simulator = new(() =>
            new(data.Observations.ToObservations(), model, data.ToNeighbourhood(), _plan.Nodes.ToTargets(), _plan.Conditional)
        );
        _averages =
        [
            .. _plan.Transforms.Select(
                (transform, a) =>
                    new BlockAverages(
                        _plan.Blocks,
                        transform.ToTransform(),
                        data.Observations.Means[a],
                        model.SillOf(StructureKind.Nugget, a, a)
                    )
            ),
        ];
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        FieldSimulator simulator = _simulator.Value;
        RandomStream random = new RandomStream(_plan.Seed).Split((int)GeostatisticsRandom.Realisations);
        byte[][] Draw(int batch) =>
            [
                .. simulator
                    .Draw(random.Split(batch), cancellation)
                    .SelectMany((field, a) => _averages[a].Layers(field, cancellation))
                    .Select(layer => MemoryMarshal.AsBytes(layer.AsSpan()).ToArray()),
            ];
        return new(Packing.Pack(new RealisationData(Array.ConvertAll(Packing.Unpack<int[]>(input), Draw), simulator.Jitter)), []);
    }
}
