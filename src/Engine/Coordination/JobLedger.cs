using System.Diagnostics;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Coordination;

/// <param name="Key">The fingerprint under which the stage's steps are stored.</param>
/// <param name="Input">The content address of the stage's input.</param>
/// <param name="Trace">The W3C context of the stage's span.</param>
internal sealed record OpenStage(int Index, Stage Plan, string Key, string Input, IReadOnlyList<StoredStep> Stored, string? Trace);

/// <summary>A coordinator's blocking work: planning, storing, folding and reporting. One thread uses it.</summary>
internal sealed class JobLedger(string job, JobStore store, IAnalysisCatalog catalog, IJobObserver observer) : IDisposable
{
    private readonly JobStorage _storage = new(store.Work, job);
    private string _folder = "";
    private IAnalysis? _analysis;
    private IEnumerator<Stage>? _stages;
    private Activity? _jobSpan,
        _stageSpan;
    private int _opened,
        _folded;

    public string Job => job;

    /// <summary>Plans the next stage; null when there is none, and the results are handed over.</summary>
    public OpenStage? NextStage()
    {
        _stageSpan?.Dispose();
        if (_stages is null)
        {
            _folder = observer.Starting();
            _jobSpan = Telemetry.StartSpan("job", store.GetTrace(job))?.SetTag("actorgeo.job", job);
            _analysis = catalog.Open(store.GetPackage(job));
            _stages = _analysis.Run(_folder, _storage).GetEnumerator();
        }

        if (!_stages.MoveNext())
        {
            foreach (AssembledFile file in _analysis!.Assembled)
            {
                using FileStream joined = File.Create(Path.Combine(_folder, file.Name));
                foreach (BlobRange part in file.Parts)
                {
                    joined.Write(_storage.Get(part));
                }
            }

            observer.Finished(_analysis.Warnings);
            return null;
        }

        Stage plan = _stages.Current;
        string input = ContentAddress.Of(plan.Input);
        string key = ContentAddress.Of($"{_opened} {plan.Kernel} {input} {plan.Units} {plan.Steps}")[..16];
        store.Work.PutBlob(job, input, plan.Input);
        (_folded, _stageSpan) = (0, Telemetry.StartSpan(plan.Title, _jobSpan?.Id));
        return new OpenStage(_opened++, plan, key, input, store.Work.GetSteps(job, key), _stageSpan?.Id);
    }

    public Payload UnitInput(OpenStage stage, int unit) => store.Work.Wrap(job, stage.Plan.UnitInput(unit));

    /// <summary>Stores a step, if there is one, before any progress is claimed for it.</summary>
    public void Record(StepDone? done, JobProgress progress)
    {
        if (done is not null)
        {
            store.Work.PutStep(done);
        }

        observer.Progressed(progress);
    }

    /// <summary>Folds the units below a number, in order, reading each back from the store so that none waits in memory.</summary>
    public void FoldTo(OpenStage stage, int units, CancellationToken cancellation)
    {
        for (; _folded < units; _folded++)
        {
            cancellation.ThrowIfCancellationRequested();
            IReadOnlyList<StoredStep> steps = store.Work.GetSteps(job, stage.Key, _folded);
            if (steps.Count != stage.Plan.Steps)
            {
                throw new OperationCanceledException("The job's steps are gone: it was finished elsewhere, or deleted.");
            }

            stage.Plan.Fold(_folded, [.. steps.Select(step => store.Work.GetBlob(job, step.Output))]);
        }
    }

    public void Fail(Exception fault)
    {
        _jobSpan?.SetStatus(ActivityStatusCode.Error, fault.Message);
        observer.Failed(fault);
    }

    public void Dispose()
    {
        using (observer)
        {
            _stageSpan?.Dispose();
            _jobSpan?.Dispose();
            _stages?.Dispose();
        }
    }
}
