using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns;

/// <summary>Finds the events near a site, in time proportional to their number. An instance serves one thread.</summary>
/// <remarks>Events are sorted into rows of narrow cells, so that a disc meets one run of them in each row.</remarks>
internal sealed class EventIndex
{
    /// <summary>A distance that passes a radius by this share of it, which is rounding error, is taken to equal it.</summary>
    public const double Slack = 1e-12;

    /// <summary>The search buffers' first length. They grow as they need to.</summary>
    private const int FirstRoom = 256;

    private readonly double _left;
    private readonly double _bottom;
    private readonly double _columnsPerLength;
    private readonly double _height;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>Each cell's first slot. A row ends with a cell of padding, so that a vector never reaches the next row.</summary>
    private readonly int[] _starts;

    // By slot. Numbers are doubles so that the same vector instruction selects them. Padding has NaN for x, which no search finds.
    private readonly double[] _x;
    private readonly double[] _y;
    private readonly double[] _numbers;

    // The last search's result.
    private double[] _squares = new double[FirstRoom];
    private double[] _found = new double[FirstRoom];

    /// <param name="reach">The radius of a typical search. Any other works too.</param>
    [MethodImpl(Simd.Hot)]
    public EventIndex(Site[] events, Box bounds, double reach)
    {
        Events = events;
        _left = bounds.X.Low;
        _bottom = bounds.Y.Low;

        // A cell holds about one event. A search pays for each row that it visits, and for the events that a row's run takes in
        // beyond the disc. These costs balance where the rows' height is near the geometric mean of the spacing and the radius.
        double cellCount = events.Length + 1;
        double spacing = Math.Sqrt(bounds.Area / cellCount);
        double height = Math.Max(spacing, 2 * Math.Sqrt(spacing * Math.Min(reach, bounds.Diagonal)));
        _rows = (int)Math.Clamp(bounds.Y.Width / height, 1, cellCount);
        _columns = (int)Math.Max(1, cellCount / _rows);
        _columnsPerLength = _columns / bounds.X.Width;
        _height = bounds.Y.Width / _rows;

        // A counting sort. Cell c is counted at c + 2, so that the running totals leave its start at c + 1. Filling the cell then
        // moves that entry on to its end, which is the start of cell c + 1.
        _starts = new int[_rows * (_columns + 1) + 2];
        int[] cells = new int[events.Length];
        for (int i = 0; i < events.Length; i++)
        {
            cells[i] = Row(events[i].Y) * (_columns + 1) + Column(events[i].X);
            _starts[cells[i] + 2]++;
        }

        for (int row = 1; row <= _rows; row++)
        {
            _starts[row * (_columns + 1) + 1] = Simd.MaxLanes;
        }

        for (int cell = 2; cell < _starts.Length; cell++)
        {
            _starts[cell] += _starts[cell - 1];
        }

        int slots = _starts[^1];
        _x = new double[slots];
        _y = new double[slots];
        _numbers = new double[slots];
        Array.Fill(_x, double.NaN);
        for (int i = 0; i < events.Length; i++)
        {
            int slot = _starts[cells[i] + 1];
            _starts[cells[i] + 1] = slot + 1;
            _x[slot] = events[i].X;
            _y[slot] = events[i].Y;
            _numbers[slot] = i;
        }

        // No event fills the padding, so its entries are moved on here.
        for (int row = 1; row <= _rows; row++)
        {
            _starts[row * (_columns + 1)] += Simd.MaxLanes;
        }

        // The cells' numbers are no longer needed, so their array is used again.
        Order = cells;
        int next = 0;
        for (int slot = 0; slot < slots; slot++)
        {
            if (!double.IsNaN(_x[slot]))
            {
                Order[next] = (int)_numbers[slot];
                next++;
            }
        }
    }

    public Site[] Events { get; }

    /// <summary>The events' numbers, with neighbours close together.</summary>
    public int[] Order { get; }

    /// <summary>The number of the event at a place in the last search's result, if that search asked for numbers.</summary>
    public int this[int place] => double.ConvertToIntegerNative<int>(_found[place]);

    /// <summary>Gives a copy for another thread, which shares the sorted events.</summary>
    public EventIndex ForOneThread()
    {
        var copy = (EventIndex)MemberwiseClone();
        copy._squares = new double[FirstRoom];
        copy._found = new double[FirstRoom];
        return copy;
    }

    /// <summary>The squares of the distances to the events at most a radius away. The next search overwrites them.</summary>
    /// <param name="self">The number of the event at the centre, which is left out, or −1.</param>
    [MethodImpl(Simd.Inline)]
    public Span<double> Search(Site centre, double radius, int self = -1, bool numbers = false) =>
        Simd.IsWide
            ? Search<WideLanes>(centre, radius * (1 + Slack), self, numbers)
            : Search<PortableLanes>(centre, radius * (1 + Slack), self, numbers);

    /// <summary>The distance to the nearest event; infinite if there is none within the limit.</summary>
    [MethodImpl(Simd.Hot)]
    public double Nearest(Site centre, double limit, int self = -1)
    {
        for (double radius = _height / 2; ; radius *= 2)
        {
            double least = double.PositiveInfinity;
            foreach (double square in Search(centre, Math.Min(radius, limit), self))
            {
                least = double.MinNative(least, square);
            }

            if (least < double.PositiveInfinity || radius >= limit)
            {
                return Math.Sqrt(least);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int Clamp(double place, int count) =>
        double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative(place, 0), count - 1));

    [MethodImpl(Simd.Inline)]
    private int Row(double y) => Clamp((y - _bottom) / _height, _rows);

    [MethodImpl(Simd.Inline)]
    private int Column(double x) => Clamp((x - _left) * _columnsPerLength, _columns);

    [MethodImpl(Simd.Hot)]
    private Span<double> Search<T>(Site centre, double radius, int self, bool numbers)
        where T : struct, ILanes<T>
    {
        // The margin covers the rounding of the cells' borders.
        double wider = radius + 1e-6 * _height;
        int count = 0;
        int home = Row(centre.Y);
        int lastRow = Row(centre.Y + wider);
        T limit = radius * radius;
        T east = centre.X;
        T north = centre.Y;
        ref double xs = ref _x[0];
        ref double ys = ref _y[0];
        ref double labels = ref _numbers[0];
        for (int row = Row(centre.Y - wider); row <= lastRow; row++)
        {
            // The disc is widest at the row's nearer edge.
            double gap = row == home ? 0 : _bottom + (row < home ? row + 1 : row) * _height - centre.Y;
            double halfChord = Math.Sqrt(double.MaxNative(0, wider * wider - gap * gap));
            int start = _starts[row * (_columns + 1) + Column(centre.X - halfChord)];
            int end = _starts[row * (_columns + 1) + Column(centre.X + halfChord) + 1];
            int room = count + end - start + T.Count;
            if (room > _squares.Length)
            {
                Array.Resize(ref _squares, 2 * room);
                Array.Resize(ref _found, 2 * room);
            }

            ref double squares = ref _squares[0];
            ref double found = ref _found[0];
            for (int slot = start; slot < end; slot += T.Count)
            {
                T x = T.Load(ref xs, slot) - east;
                T y = T.Load(ref ys, slot) - north;
                T square = T.MultiplyAdd(x, x, y * y);
                if (numbers)
                {
                    T.Load(ref labels, slot).StoreWhere(square, limit, ref found, count);
                }

                count += square.StoreWhere(square, limit, ref squares, count);
            }
        }

        if (self >= 0)
        {
            // Without numbers, any event at the centre will do for its own. The last one found takes its place.
            int own = numbers ? IndexOf<T>(_found, self) : IndexOf<T>(_squares, 0);
            count--;
            _squares[own] = _squares[count];
            _found[own] = _found[count];
        }

        return _squares.AsSpan(0, count);
    }

    /// <summary>The first place of a value that is known to be there.</summary>
    [MethodImpl(Simd.Inline)]
    private static int IndexOf<T>(double[] values, double value)
        where T : struct, ILanes<T>
    {
        // The lanes have no test of equality, so the difference is compared with nearly zero.
        int at = 0;
        while (at + T.Count <= values.Length && !T.AnyLess(T.Abs(T.Load(ref values[0], at) - value), 1e-300))
        {
            at += T.Count;
        }

        while (values[at] != value)
        {
            at++;
        }

        return at;
    }
}
