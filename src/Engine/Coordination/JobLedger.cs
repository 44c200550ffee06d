using System.Diagnostics;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Coordination;

/// <param name="Key">The fingerprint under which the stage's steps are stored.</param>
/// <param name="Input">The content address of the stage's input.</param>
/// <param name="Trace">The W3C context of the stage's span.</param>
/// <param name="Files">The content address of the list of the job's files, if nodes need one.</param>
internal sealed record OpenStage(
    int Index,
    Stage Plan,
    string Key,
    string Input,
    IReadOnlyList<StoredStep> Stored,
    string? Trace,
    string? Files,
    long BytesPerThread
);

/// <summary>A coordinator's blocking work: planning, storing, folding and reporting. One thread uses it.</summary>
/// <param name="inPlace">The job, if its files are read where they lie; null if the store has them.</param>
internal sealed class JobLedger(string job, JobStore store, IAnalysisCatalog catalog, IJobObserver observer, JobPackage? inPlace = null)
    : IDisposable
{
    private JobStorage _storage = null!;
    private Cost _cost = null!;
    private string? _files;
    private string _folder = "";
    private IAnalysis? _analysis;
    private IEnumerator<Stage>? _stages;
    private Activity? _jobSpan,
        _stageSpan;
    private int _opened,
        _folded;

    public string Job => job;

    public IJobObserver Observer => observer;

    /// <summary>The coordinator may call this itself, between the first stage's planning and its first step.</summary>
    public Staffing NewStaffing() =>
        new(catalog.InstructionSet, observer.InstructionSets is [.., var last] ? last : null, _cost.BytesPerThread);

    /// <summary>Plans the next stage; null when there is none, and the results are handed over.</summary>
    public OpenStage? NextStage()
    {
        _stageSpan?.Dispose();
        _stages ??= Start();
        if (!_stages.MoveNext())
        {
            observer.Finished(new(CheckedAssembled(), _analysis!.Warnings, _analysis.Headline));
            return null;
        }

        Stage plan = _stages.Current;
        if (plan.Predecessor is { } earlier && store.Work.GetSteps(job, KeyOf(earlier, ContentAddress.Of(earlier.Input))).Count > 0)
        {
            plan = earlier;
        }

        string input = _storage.Put(plan.Input).Hash;
        string key = KeyOf(plan, input);
        (_folded, _stageSpan) = (0, Telemetry.StartSpan(plan.Title, _jobSpan?.Id));
        return new OpenStage(_opened++, plan, key, input, store.Work.GetSteps(job, key), _stageSpan?.Id, _files, _cost.BytesPerThread);
    }

    public Payload UnitInput(OpenStage stage, int unit) => _storage.Wrap(stage.Plan.UnitInput(unit));

    /// <summary>Stores a step, if there is one, before any progress is claimed for it.</summary>
    public void Record(StepDone? done, JobProgress progress)
    {
        if (done is not null)
        {
            _analysis!.RanOn(done.InstructionSet!);
            observer.StepDone(done);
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
            IReadOnlyList<Payload> outputs = store.Work.GetOutputs(job, stage.Key, _folded);
            if (outputs.Count != stage.Plan.Steps)
            {
                throw new OperationCanceledException("The job's steps are gone: it was finished elsewhere, or deleted.");
            }

            stage.Plan.Fold(_folded, [.. outputs.Select(_storage.Unwrap)]);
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

    private string KeyOf(Stage plan, string input) => ContentAddress.Of($"{_opened} {plan.Kernel} {input} {plan.Units} {plan.Steps}")[..16];

    private IEnumerator<Stage> Start()
    {
        _folder = observer.Starting();
        _jobSpan = Telemetry.StartSpan("job", store.GetTrace(job))?.SetTag("actorgeo.job", job);
        JobPackage package = inPlace ?? store.GetPackage(job);
        _storage = new JobStorage(store.Blobs, job, () => package.Contents.Values);
        _files = package.Pieced is { Count: > 0 } pieced ? _storage.PutList(pieced) : null;
        _analysis = catalog.Open(package);
        _cost = _analysis.Cost;
        observer.Opened(_cost);
        foreach (string instructionSet in observer.InstructionSets)
        {
            _analysis.RanOn(instructionSet);
        }

        return _analysis.Run(_folder, _storage).GetEnumerator();
    }

    /// <summary>A store would answer a repeated name with a fault of its own, which passes for an outage and is retried for ever.</summary>
    private IReadOnlyList<AssembledFile> CheckedAssembled()
    {
        IReadOnlyList<AssembledFile> files = _analysis!.Assembled;
        var names = new HashSet<string>();
        return files.FirstOrDefault(file => !names.Add(file.Name) || Path.Exists(Path.Combine(_folder, file.Name))) is { } repeated
            ? throw new InvalidOperationException($"Two results are named {repeated.Name}.")
            : files;
    }
}
