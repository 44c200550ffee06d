using System.Collections.Concurrent;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Tests.Engine;

/// <summary>Chains that append their step's number to their input, then tiles too large for a message. The folds are logged.</summary>
internal sealed class ToyCatalog : IAnalysisCatalog, IAnalysis, IKernel
{
    public const int Units = 6,
        Steps = 3;

    public static string[] Expected =>
        [
            .. Enumerable.Range(0, Units).Select(unit => $"{unit}: {unit}0 {unit}01 {unit}012"),
            .. Enumerable.Range(0, Units).Select(unit => $"{unit}: 200001"),
        ];

    public Action<int, int> BeforeStep { get; set; } = (_, _) => { };

    public ConcurrentQueue<string> Folded { get; } = [];

    public IReadOnlyList<string> Description => [];

    public IReadOnlyList<string> Warnings => ["mind the gap"];

    public Cost Cost => new(1, 1, 1);

    public IAnalysis Open(JobPackage package) => this;

    public IReadOnlyDictionary<string, KernelOpener> Kernels => new Dictionary<string, KernelOpener> { ["toy/1"] = (_, _) => this };

    public string InstructionSet => "any";

    public IEnumerable<Stage> Run(string folder, IJobStorage storage)
    {
        Folded.Clear();
        var chains = new Stage
        {
            Title = "Chains",
            Worker = WorkerKind.Chain,
            Kernel = "toy/1",
            Input = [],
            Units = Units,
            Steps = Steps,
            UnitInput = unit => [(byte)unit],
            Fold = (unit, outputs) => Folded.Enqueue($"{unit}: {string.Join(' ', outputs.Select(output => string.Concat(output)))}"),
        };
        yield return chains;
        yield return chains with
        {
            Units = 0,
        };
        yield return chains with
        {
            Title = "Tiles",
            Worker = WorkerKind.Tile,
            Steps = 1,
            UnitInput = _ => new byte[200_000],
            Fold = (unit, outputs) => Folded.Enqueue($"{unit}: {outputs[0].Length}"),
        };
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        BeforeStep(unit, step);
        return new([.. input, (byte)step], [.. input, (byte)step]);
    }
}
