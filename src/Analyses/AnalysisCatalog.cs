using ActorGeo.Analyses.Bayes;
using ActorGeo.Analyses.Cox;
using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Exports;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Geostatistics;
using ActorGeo.Analyses.Indices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns;
using ActorGeo.Analyses.Scheduling;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses;

/// <summary>Finds the family of a job or a kernel.</summary>
internal sealed class AnalysisCatalog : IAnalysisCatalog
{
    private static readonly IJobFamily[] Families =
    [
        new BayesFamily(),
        new CoxFamily(),
        new GeostatisticsFamily(),
        new IndicesFamily(),
        new PatternFamily(),
    ];

    public IReadOnlyDictionary<string, KernelOpener> Kernels =>
        field ??= Families
            .SelectMany(family => family.Kernels)
            .Concat(MapKernels.Common)
            .SelectMany(kernel => new[] { kernel, Lockstep.Joined(kernel) })
            .Concat(EnsembleKernels.Common)
            .Concat(ExportingKind.Kernels)
            .Append(new(StackingKernel.Name, (input, _) => new StackingKernel(input)))
            .ToDictionary();

    public string InstructionSet => Simd.Description;

    public IAnalysis Open(JobPackage package)
    {
        var inputs = new JobInputs(package);
        try
        {
            IJobKind kind = Families.Select(family => family.Open(inputs)).OfType<IJobKind>().First();
            return new RecordedAnalysis(inputs, new ExportingKind(inputs, kind));
        }
        catch (Exception fault) when (fault is InvalidDataException or InputException)
        {
            // A stray site or a dropped row is often the true cause of a refusal.
            throw new InputException(
                string.Concat(inputs.Warnings.Select(warning => $"\nWarned before that: {warning}").Prepend(fault.Message)),
                fault
            );
        }
    }
}
