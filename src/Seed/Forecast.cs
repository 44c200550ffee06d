using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Seed;

/// <summary>How much of a whole job is left. A stage is planned only when the one before has ended, so this is an estimate.</summary>
/// <remarks>
/// The work left is the job's estimated cost less what it has spent, or what the current stage's own pace says if that is more.
/// </remarks>
internal sealed class Forecast(Cost cost)
{
    /// <summary>A rate over fewer seconds than this is mostly that of starting.</summary>
    private const double LeastSeconds = 1;

    private JobProgress? _progress;
    private double _stageStart;
    private double _stageCpuSeconds;
    private int _timedSteps;

    /// <summary>The mean of this stage's steps; until one has ended, of the stage before. It starts at a usual length.</summary>
    private double _stepSeconds = 0.2;

    /// <summary>CPU seconds in each second; null until it has been measured.</summary>
    private double? _rate;

    /// <param name="now">In seconds.</param>
    public void Progressed(JobProgress progress, double now)
    {
        if (progress.Stage != _progress?.Stage)
        {
            _stageCpuSeconds = 0;
            _timedSteps = 0;
        }

        _progress = progress;
        _rate = _timedSteps > 0 && now - _stageStart >= LeastSeconds ? _stageCpuSeconds / (now - _stageStart) : _rate;
    }

    /// <summary>
    /// Adds a step that has just ended. A stage's time counts from the start of its first, so that no wait for a node does.
    /// </summary>
    public void Add(double seconds, double now)
    {
        _stageStart = _timedSteps == 0 ? now - seconds : _stageStart;
        _stageCpuSeconds += seconds;
        _timedSteps++;
        _stepSeconds = _stageCpuSeconds / _timedSteps;
    }

    /// <param name="spent">CPU seconds, in all stages so far.</param>
    public Outlook Of(double spent, string? waiting)
    {
        double ofStage = _progress is null ? 0 : _stepSeconds * (_progress.Total - _progress.Done);
        double left = Math.Max(ofStage, cost.CpuSeconds - spent);

        // Another stage may always follow. If that is long, the share goes back.
        double share = spent > 0 ? Math.Min(spent / (spent + left), 0.95) : 0;
        double? seconds = waiting is null && left > 0 && _rate > 0 ? Math.Ceiling(left / _rate.Value) : null;
        return new(Math.Round(share, 3), Math.Round(left, 1), seconds, waiting);
    }
}
