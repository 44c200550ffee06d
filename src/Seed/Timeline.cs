using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Seed;

/// <summary>Builds a job's <see cref="JobHistory"/>, in bounded space: as the spans grow many, neighbours are merged.</summary>
/// <remarks>Times are in seconds since 1970, by the seed's clock alone.</remarks>
internal sealed class Timeline(JobHistory earlier)
{
    /// <summary>About as many as a screen can show apart.</summary>
    public const int UsualSpans = 600;

    private readonly List<StageRecord> _stages = [.. earlier.Stages];
    private readonly List<string> _sets = [.. earlier.InstructionSets];

    /// <summary>By node, the spans of each of its threads, in order.</summary>
    private readonly Dictionary<string, List<List<UnitSpan>>> _lanes = earlier
        .Spans.GroupBy(span => span.Node)
        .ToDictionary(node => node.Key, node => node.GroupBy(span => span.Thread).Select(lane => lane.ToList()).ToList());
    private int _current = -1;
    private int _spans = earlier.Spans.Count;
    private int _mostSpans = UsualSpans;

    /// <summary>The longest that a merged span may be, in seconds.</summary>
    private double _grain = 0.05;

    public IReadOnlyList<string> InstructionSets => _sets;

    public double CpuSeconds => _stages.Sum(stage => stage.CpuSeconds);

    private IEnumerable<List<UnitSpan>> AllLanes => _lanes.Values.SelectMany(lanes => lanes);

    public JobHistory ToHistory() => new([.. _stages], [.. AllLanes.SelectMany(lane => lane)], [.. _sets]);

    public void Progressed(JobProgress progress, double now)
    {
        // After a restart the stages come again from the first. Those of another version of ActorGeo may be others.
        if (_current < 0 || _stages[_current].Title != progress.Title)
        {
            _current++;
            if (_stages.ElementAtOrDefault(_current)?.Title != progress.Title)
            {
                ForgetFrom(_current);
                _stages.Add(new(progress.Title, progress.Stage, 1, 0, 0, Round(now), Round(now), 0));
            }
        }

        StageRecord stage = _stages[_current];
        _stages[_current] = stage with { Rounds = 1 + progress.Stage - stage.First, Done = progress.Done, Total = progress.Total };
    }

    /// <summary>Returns whether the job has changed its instruction set.</summary>
    public bool RanOn(string instructionSet)
    {
        bool isChanged = _sets.LastOrDefault() != instructionSet;
        _sets.Remove(instructionSet);
        _sets.Add(instructionSet);
        return isChanged;
    }

    /// <summary>Adds a step of the current stage that has just ended.</summary>
    public void Add(string node, int threads, double seconds, double now)
    {
        StageRecord stage = _stages[_current];
        _stages[_current] = stage with { Ended = Round(now), CpuSeconds = Round(stage.CpuSeconds + seconds) };

        // A node does not say which thread ran a step, so it goes to the one that has been free the longest.
        List<List<UnitSpan>> lanes = _lanes.TryGetValue(node, out var known) ? known : _lanes[node] = [];
        if (lanes.Count == 0 || (lanes.Count < threads && lanes.TrueForAll(lane => lane[^1].Ended > now - seconds)))
        {
            lanes.Add([]);
        }

        static double FreeSince(List<UnitSpan> lane) => lane.Count == 0 ? 0 : lane[^1].Ended;
        List<UnitSpan> free = lanes.MinBy(FreeSince)!;
        free.Add(new(node, lanes.IndexOf(free), _current, Round(Math.Max(now - seconds, FreeSince(free))), Round(now), 1));
        if (++_spans > _mostSpans)
        {
            Coarsen(now - _stages[0].Started);
        }
    }

    private static double Round(double seconds) => Math.Round(seconds, 3);

    private void ForgetFrom(int stage)
    {
        _stages.RemoveRange(stage, _stages.Count - stage);
        foreach (List<List<UnitSpan>> lanes in _lanes.Values)
        {
            lanes.ForEach(lane => _spans -= lane.RemoveAll(span => span.Stage >= stage));
            lanes.RemoveAll(lane => lane.Count == 0);
        }
    }

    private void Coarsen(double duration)
    {
        MergeNeighbours();
        while (_spans > UsualSpans / 2 && _grain < duration)
        {
            _grain *= 2;
            MergeNeighbours();
        }

        // Each thread keeps a span for each stage, so a large cluster has more than usual.
        _mostSpans = Math.Max(UsualSpans, 2 * _spans);
    }

    private void MergeNeighbours()
    {
        foreach (List<UnitSpan> lane in AllLanes)
        {
            int last = 0;
            for (int next = 1; next < lane.Count; next++)
            {
                if (lane[next].Stage == lane[last].Stage && lane[next].Ended - lane[last].Started <= _grain)
                {
                    lane[last] = lane[last] with { Ended = lane[next].Ended, Steps = lane[last].Steps + lane[next].Steps };
                }
                else
                {
                    last++;
                    lane[last] = lane[next];
                }
            }

            _spans -= lane.Count - last - 1;
            lane.RemoveRange(last + 1, lane.Count - last - 1);
        }
    }
}
