using ActorGeo.Analyses.Bayes;
using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses;

/// <summary>Where job kinds and their kernels are registered.</summary>
internal sealed class AnalysisCatalog : IAnalysisCatalog
{
    public IAnalysis Open(JobPackage package)
    {
        var inputs = new JobInputs(package);
        try
        {
            return new RecordedAnalysis(
                inputs,
                inputs.Document.Spec switch
                {
                    BayesSpec bayes => new BayesAnalysis(new BayesJob(inputs, bayes)),
                    _ => throw new NotSupportedException($"No analysis is registered for the kind '{inputs.Document.Spec.Kind}'."),
                }
            );
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(fault.Message, fault);
        }
    }

    public IKernel OpenKernel(string name, byte[] stageInput) =>
        name switch
        {
            ChainKernel.Name => new ChainKernel(stageInput),
            PredictionKernel.Name => new PredictionKernel(stageInput),
            LeaveOneOutKernel.Name => new LeaveOneOutKernel(stageInput),
            HeldOutKernel.Name => new HeldOutKernel(stageInput),
            _ => throw new NotSupportedException($"This worker has no kernel '{name}'. Run the same version of ActorGeo everywhere."),
        };
}
