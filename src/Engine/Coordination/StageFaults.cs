using ActorGeo.Contracts.Messages;

namespace ActorGeo.Engine.Coordination;

/// <summary>Tells a bad unit from a bad worker, by where each step of a stage has failed, and which workers were lost with it.</summary>
/// <remarks>
/// A lost worker takes many innocent steps with it. So a step that has been lost twice goes on trial: it runs alone on its worker,
/// and says when it starts. Only the losses after that are its own.
/// </remarks>
internal sealed class StageFaults
{
    private const int MostFailures = 3;
    private const int LossesBeforeTrial = 2;

    /// <summary>With those before the trial this makes four workers, as in Dask and Spark.</summary>
    private const int MostKills = 2;

    /// <summary>How long a worker gets nothing, after it has failed several steps in a row. It then gets another chance.</summary>
    private const double RestSeconds = 10;

    /// <summary>By unit, for its current step.</summary>
    private readonly Dictionary<int, Record> _records = [];

    /// <summary>By worker: its failures in a row, and the time of the last.</summary>
    private readonly Dictionary<string, (int Count, double Last)> _streaks = [];

    public bool IsTroubled(int unit) => _records.ContainsKey(unit);

    public bool IsOnTrial(int unit) => _records.GetValueOrDefault(unit)?.LostWith.Count >= LossesBeforeTrial;

    /// <summary>The workers that a unit's step may go to: the best of those there are, however busy.</summary>
    /// <remarks>A worker that fails everything at once is always the idlest, so idleness must not come first.</remarks>
    public IEnumerable<KeyValuePair<string, int>> Candidates(int unit, IReadOnlyDictionary<string, int> workers, double now)
    {
        IEnumerable<KeyValuePair<string, int>> working = workers.Where(worker => worker.Value > 0);
        if (_streaks.Count == 0 && !IsTroubled(unit))
        {
            return working;
        }

        int Objections(string worker) => (HasFailed(unit, worker) ? 2 : 0) + (IsResting(worker, now) ? 1 : 0);
        return working.GroupBy(worker => Objections(worker.Key)).MinBy(group => group.Key)?.AsEnumerable() ?? [];
    }

    public void Succeeded(int unit, string worker)
    {
        _records.Remove(unit);
        _streaks.Remove(worker);
    }

    /// <returns>Why the job must end, or null if the step may be tried again.</returns>
    public string? Failed(StepFailed failed, IReadOnlyDictionary<string, int> workers, double now)
    {
        (int unit, string worker) = (failed.Address.Unit, failed.Address.Worker);
        Record record = RecordOf(unit);
        record.FailedOn.Add(worker);
        record.HasStarted = false;
        record.Failures += failed.Passing ? 0 : 1;
        _streaks[worker] = (_streaks.GetValueOrDefault(worker).Count + 1, now);

        // A few more tries go to workers that have not had one, since all those before may have had one fault.
        bool isUntried = Candidates(unit, workers, now).Any(candidate => !HasFailed(unit, candidate.Key));
        string where = worker == Workforce.Local ? "" : $" It was tried on {Names(record.FailedOn)}.";
        return record.Failures >= (isUntried ? 2 * MostFailures : MostFailures)
            ? $"failed {record.Failures} times: {failed.Reason}{where}"
            : null;
    }

    /// <summary>Notes that a step on trial has its worker to itself.</summary>
    public void Started(int unit) => RecordOf(unit).HasStarted = true;

    /// <inheritdoc cref="Failed"/>
    public string? Lost(int unit, string worker)
    {
        Record record = RecordOf(unit);
        record.LostWith.Add(worker);
        record.Kills += record.HasStarted ? 1 : 0;
        record.HasStarted = false;
        return record.Kills >= MostKills
            ? $"was running on {record.LostWith.Count} nodes as they died, and alone on the last: {Names(record.LostWith)}. "
                + "It may need more memory than they have; see their logs."
            : null;
    }

    private static string Names(IEnumerable<string> workers) => string.Join(", ", workers.Select(Workforce.NameOf).Distinct());

    private bool HasFailed(int unit, string worker) => _records.GetValueOrDefault(unit)?.FailedOn.Contains(worker) == true;

    private bool IsResting(string worker, double now) =>
        _streaks.TryGetValue(worker, out var streak) && streak.Count >= MostFailures && now - streak.Last < RestSeconds;

    private Record RecordOf(int unit) => _records.TryGetValue(unit, out Record? record) ? record : _records[unit] = new();

    private sealed class Record
    {
        public HashSet<string> FailedOn { get; } = [];

        public List<string> LostWith { get; } = [];

        /// <summary>The attempts that its own arithmetic ended.</summary>
        public int Failures { get; set; }

        /// <summary>The workers that were lost while it ran alone.</summary>
        public int Kills { get; set; }

        public bool HasStarted { get; set; }
    }
}
