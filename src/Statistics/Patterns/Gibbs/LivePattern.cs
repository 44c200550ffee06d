using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Gibbs;

/// <summary>
/// Events that come and go, linked into lists by cell so that neighbours are quick to find. An instance serves one thread.
/// </summary>
internal sealed class LivePattern
{
    private readonly double _left;
    private readonly double _bottom;
    private readonly double _perSize;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>Each cell's first event, or −1.</summary>
    private readonly int[] _heads;
    private Entry[] _entries = new Entry[64];
    private Neighbour[] _near = new Neighbour[64];

    /// <param name="reach">The radius of a typical search.</param>
    /// <param name="expected">About how many events there will be.</param>
    public LivePattern(Box bounds, double reach, double expected)
    {
        // Cells as wide as the reach keep a search to nine of them. The other two bounds limit their number.
        double size = Math.Max(Math.Max(reach, bounds.LongerSide / 4096), Math.Sqrt(bounds.Area / (2 * expected + 1)));
        _left = bounds.X.Low;
        _bottom = bounds.Y.Low;
        _perSize = 1 / size;
        _columns = (int)(bounds.X.Width / size) + 1;
        _rows = (int)(bounds.Y.Width / size) + 1;
        _heads = [.. Enumerable.Repeat(-1, _columns * _rows)];
    }

    public int Count { get; private set; }

    public (Site Site, int Type) this[int number] => (_entries[number].Site, _entries[number].Type);

    /// <summary>Numbers the events type by type.</summary>
    public static LivePattern Of(Pattern pattern, Box bounds, double reach)
    {
        var live = new LivePattern(bounds, reach, pattern.Count);
        foreach ((int type, Site[] sites) in pattern.Types.Index())
        {
            Array.ForEach(sites, site => live.Add(site, type));
        }

        return live;
    }

    public Pattern ToPattern(int types) =>
        new(
            [
                .. Enumerable
                    .Range(0, types)
                    .Select(type => _entries.Take(Count).Where(entry => entry.Type == type).Select(entry => entry.Site).ToArray()),
            ],
            Math.Min(1, types - 1)
        );

    [MethodImpl(Simd.Hot)]
    public void Add(Site site, int type)
    {
        if (Count == _entries.Length)
        {
            Array.Resize(ref _entries, 2 * Count);
        }

        ref int head = ref Head(site);
        _entries[Count] = new Entry
        {
            Site = site,
            Type = type,
            Next = head,
        };
        head = Count;
        Count++;
    }

    /// <summary>The last event takes the number that is freed.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int number)
    {
        LinkTo(number) = _entries[number].Next;
        Count--;
        if (number < Count)
        {
            LinkTo(Count) = number;
            _entries[number] = _entries[Count];
        }
    }

    /// <summary>The events at most a radius away, but for one. The next call overwrites them.</summary>
    public ReadOnlySpan<Neighbour> Near(Site site, double radius, int without)
    {
        int count = Visit(site, radius, without, list: true);
        return _near.AsSpan(0, count);
    }

    /// <summary>Leaves the result of <see cref="Near"/> as it is.</summary>
    public int CountNear(Site site, double radius, int without = -1) => Visit(site, radius, without, list: false);

    [MethodImpl(Simd.Inline)]
    private int Line(double offset, int count) =>
        double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative(offset * _perSize, 0), count - 1));

    [MethodImpl(Simd.Inline)]
    private ref int Head(Site site) => ref _heads[Line(site.Y - _bottom, _rows) * _columns + Line(site.X - _left, _columns)];

    private ref int LinkTo(int number)
    {
        ref int link = ref Head(_entries[number].Site);
        while (link != number)
        {
            link = ref _entries[link].Next;
        }

        return ref link;
    }

    [MethodImpl(Simd.Hot)]
    private int Visit(Site site, double radius, int without, bool list)
    {
        radius *= 1 + EventIndex.Slack;
        int count = 0;
        int first = Line(site.X - radius - _left, _columns);
        int last = Line(site.X + radius - _left, _columns);
        for (int row = Line(site.Y - radius - _bottom, _rows), top = Line(site.Y + radius - _bottom, _rows); row <= top; row++)
        {
            for (int cell = row * _columns + first; cell <= row * _columns + last; cell++)
            {
                for (int number = _heads[cell]; number >= 0; number = _entries[number].Next)
                {
                    ref Entry entry = ref _entries[number];
                    double x = entry.Site.X - site.X;
                    double y = entry.Site.Y - site.Y;
                    double square = x * x + y * y;
                    if (list)
                    {
                        if (count == _near.Length)
                        {
                            Array.Resize(ref _near, 2 * count);
                        }

                        _near[count] = new(entry.Site, entry.Type, square);
                    }

                    count += (square <= radius * radius ? 1 : 0) & (number != without ? 1 : 0);
                }
            }
        }

        return count;
    }

    private struct Entry
    {
        public Site Site;
        public int Type;
        public int Next;
    }
}

/// <param name="Square">The square of its distance.</param>
internal readonly record struct Neighbour(Site Site, int Type, double Square)
{
    public bool IsWithin(double radius) => Square <= radius * radius * (1 + 2 * EventIndex.Slack);
}
