using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

/// <summary>The targets that get a prediction, found in one pass over the candidates, and kept as runs of places.</summary>
internal sealed class UsableTargets
{
    /// <summary>For each run, its first place, and how many usable ones come before it.</summary>
    private readonly List<int> _starts = [],
        _before = [];
    private readonly Dictionary<string, Interval> _spans = [];
    private Box _bounds = Box.Around([]);
    private int _next = -1;

    /// <param name="needed">Columns at some places, all of which a usable one has.</param>
    public UsableTargets(TargetSet set, Func<Frame, IEnumerable<double[]>> needed)
    {
        Set = set;
        foreach ((int[] places, Frame frame) in set.Candidates())
        {
            Add(places, frame, needed(frame));
            foreach ((string name, double[] values) in frame.Numbers)
            {
                _spans[name] = Interval.Of(values).Join(_spans.GetValueOrDefault(name, Interval.Of([])));
            }
        }
    }

    public TargetSet Set { get; }

    public int Count { get; private set; }

    /// <summary>The places that the job asks for, usable or not.</summary>
    public int Candidates { get; private set; }

    /// <summary>Of each numeric covariate, over the candidates.</summary>
    public IReadOnlyDictionary<string, Interval> Spans => _spans;

    public long Bytes => Set.Bytes + 16L * _starts.Count;

    /// <summary>Some of the usable places, by their ranks.</summary>
    public int[] this[Range ranks]
    {
        [MethodImpl(Simd.Hot)]
        get
        {
            (int first, int length) = ranks.GetOffsetAndLength(Count);
            int[] places = new int[length];
            int run = _before.BinarySearch(first) is int found && found >= 0 ? found : ~found - 1;
            for (int i = 0; i < length; i++)
            {
                run += run + 1 < _before.Count && _before[run + 1] == first + i ? 1 : 0;
                places[i] = _starts[run] + first + i - _before[run];
            }

            return places;
        }
    }

    /// <summary>A place's rank among the usable ones, or −1.</summary>
    public int RankOf(int place)
    {
        int run = _starts.BinarySearch(place) is int found && found >= 0 ? found : ~found - 1;
        int rank = run < 0 ? Count : _before[run] + place - _starts[run];
        return rank < (run + 1 < _before.Count && run >= 0 ? _before[run + 1] : Count) ? rank : -1;
    }

    public MapImage Image() => Set.Image(_bounds);

    [MethodImpl(Simd.Hot)]
    private void Add(int[] places, Frame frame, IEnumerable<double[]> needed)
    {
        double[][] columns = [.. needed];
        (Box part, Candidates) = (Box.Around(frame.Sites), Candidates + places.Length);
        _bounds = new(_bounds.X.Join(part.X), _bounds.Y.Join(part.Y));
        for (int i = 0; i < places.Length; i++)
        {
            bool isUsable = frame.Sites[i].IsFinite;
            foreach (double[] column in columns)
            {
                isUsable &= double.IsFinite(column[i]);
            }

            if (isUsable && places[i] != _next)
            {
                _starts.Add(places[i]);
                _before.Add(Count);
            }

            (_next, Count) = isUsable ? (places[i] + 1, Count + 1) : (_next, Count);
        }
    }
}
