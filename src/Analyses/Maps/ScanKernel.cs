using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Maps;

/// <summary>Units are runs of blocks: their first and their end in, a <see cref="Census"/> out.</summary>
internal sealed class ScanKernel(byte[] stageInput, IJobStorage storage) : IKernel
{
    public const string Name = "map.scan/1";

    private readonly TargetBlocks _targets = Packing.Unpack<TargetsData>(stageInput).Open(storage);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        try
        {
            return new(Packing.Pack(Census.Of(_targets, Packing.Unpack<(int, int)>(input), cancellation)), []);
        }
        catch (Exception fault) when (fault is InputException or InvalidDataException)
        {
            // A damaged tile, or a covariate without a logarithm, is the input's fault. Another try would meet it again.
            return new(Packing.Pack(Census.Join([]) with { Refusal = fault.Message }), []);
        }
    }
}
