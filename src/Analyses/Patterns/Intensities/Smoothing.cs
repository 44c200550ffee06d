using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>A stage of the <see cref="IntensityKernel"/>, which stores every replicate's estimates, and its answers.</summary>
/// <param name="loads">For each study.</param>
internal sealed class Smoothing(string title, IntensityPlan plan, Load[] loads)
{
    private readonly Batch[] _batches = [.. loads.SelectMany((load, study) => load.Batches(study))];
    private readonly List<SmoothedBatch>[] _answers = [.. loads.Select(_ => new List<SmoothedBatch>())];

    public Stage Stage =>
        new()
        {
            Title = title,
            Worker = WorkerKind.Replicate,
            Kernel = IntensityKernel.Name,
            Input = Packing.Pack(plan),
            Units = _batches.Length,
            UnitInput = unit => Packing.Pack(_batches[unit]),
            Fold = (unit, outputs) => _answers[_batches[unit].Study].Add(Packing.Unpack<SmoothedBatch>(outputs[0])),
        };

    /// <summary>For each study and replicate.</summary>
    public BlobRange[][] Estimates => [.. _answers.Select(study => study.SelectMany(batch => batch.Estimates).ToArray())];

    /// <summary>For each study, its <see cref="SmoothedBatch.Others"/>.</summary>
    public double[][] Others => [.. _answers.Select(study => study.SelectMany(batch => batch.Others).ToArray())];
}
