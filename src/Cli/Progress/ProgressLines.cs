using ActorGeo.Cli.Commands;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Progress;

/// <summary>Progress for a log: a line when a stage starts, at each tenth of it, and at least once a minute while it moves.</summary>
/// <remarks>A stage's later rounds get at most a line in five seconds.</remarks>
internal sealed class ProgressLines(TextWriter writer, TimeProvider clock)
{
    private readonly Rounds _rounds = new();
    private JobProgress? _printed;
    private long _stageStart,
        _printedAt;

    public void Report(JobProgress progress)
    {
        (int round, string title) = _rounds.Of(progress);
        if (progress == _printed || (round > 1 && clock.GetElapsedTime(_printedAt).TotalSeconds < 5))
        {
            return;
        }

        // A stage also starts anew when its coordinator has restarted.
        bool isNew = (progress.Stage, progress.Resumed) != (_printed?.Stage, _printed?.Resumed);
        if (
            !isNew
            && 10L * progress.Done / progress.Total == 10L * _printed!.Done / progress.Total
            && clock.GetElapsedTime(_printedAt).TotalMinutes < 1
        )
        {
            return;
        }

        (_printed, _printedAt) = (progress, clock.GetTimestamp());
        _stageStart = isNew ? _printedAt : _stageStart;
        double left =
            round > 1
                ? 0
                : clock.GetElapsedTime(_stageStart).TotalSeconds * (progress.Total - progress.Done) / (progress.Done - progress.Resumed);
        string note =
            isNew ? (progress.Resumed > 0 ? ", resumed" : "")
            : double.IsFinite(left) && left >= 1 ? $", about {Budget.Duration(left)} left"
            : "";
        writer.WriteLine($"{title}: {progress.Done} of {progress.Total}{note}");
    }
}
