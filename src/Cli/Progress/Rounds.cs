using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Progress;

/// <summary>Counts the stages in a row that have one title.</summary>
internal sealed class Rounds
{
    private JobProgress? _first;

    /// <returns>Its round, from 1, and its title with any later round's number.</returns>
    public (int Round, string Title) Of(JobProgress progress)
    {
        _first = _first?.Title == progress.Title && _first.Stage <= progress.Stage ? _first : progress;
        int round = 1 + progress.Stage - _first.Stage;
        return (round, round == 1 ? progress.Title : $"{progress.Title}, round {round}");
    }
}
