using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Coordination;

/// <param name="Key">The fingerprint under which the stage's steps are stored.</param>
/// <param name="Input">The content address of the stage's input.</param>
internal sealed record OpenStage(int Index, Stage Plan, string Key, string Input, IReadOnlyList<StoredStep> Stored);

/// <summary>A coordinator's blocking work: planning, storing and folding. One thread uses it.</summary>
internal sealed class JobLedger(string job, IJobStore store, IAnalysisCatalog catalog, string folder) : IDisposable
{
    private IAnalysis? _analysis;
    private IEnumerator<Stage>? _stages;
    private int _opened,
        _folded;

    public IReadOnlyList<string> Warnings => _analysis?.Warnings ?? [];

    /// <summary>Plans the next stage; null when there is none, and the results are written.</summary>
    public OpenStage? NextStage()
    {
        _analysis ??= catalog.Open(store.GetJob(job));
        _stages ??= _analysis.Run(folder).GetEnumerator();
        if (!_stages.MoveNext())
        {
            return null;
        }

        Stage plan = _stages.Current;
        string input = ContentAddress.Of(plan.Input);
        string key = ContentAddress.Of($"{_opened} {plan.Kernel} {input} {plan.Units} {plan.Steps}")[..16];
        store.PutBlob(job, input, plan.Input);
        _folded = 0;
        return new OpenStage(_opened++, plan, key, input, store.GetSteps(job, key));
    }

    public Payload UnitInput(OpenStage stage, int unit) => store.Wrap(job, stage.Plan.UnitInput(unit));

    public void Record(StepDone done) => store.PutStep(done);

    /// <summary>Folds the units below a number, in order, reading each back from the store so that none waits in memory.</summary>
    public void FoldTo(OpenStage stage, int units, CancellationToken cancellation)
    {
        for (; _folded < units; _folded++)
        {
            cancellation.ThrowIfCancellationRequested();
            stage.Plan.Fold(_folded, [.. store.GetSteps(job, stage.Key, _folded).Select(step => store.GetBlob(job, step.Output))]);
        }
    }

    public void Dispose() => _stages?.Dispose();
}
