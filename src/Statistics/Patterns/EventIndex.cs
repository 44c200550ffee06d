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

    private readonly double _left,
        _bottom,
        _perWidth,
        _height;
    private readonly int _columns,
        _rows;

    /// <summary>Each cell's first slot. A row ends with a cell of far-away padding, so that a vector never reaches the next row.</summary>
    private readonly int[] _starts;
    private readonly double[] _x,
        _y,
        _numbers;
    private double[] _squares = new double[256],
        _found = new double[256];

    /// <param name="reach">The radius of a typical search. Any other works too.</param>
    [MethodImpl(Simd.Hot)]
    public EventIndex(Site[] events, Box bounds, double reach)
    {
        (Events, _left, _bottom) = (events, bounds.X.Low, bounds.Y.Low);
        double count = events.Length + 1,
            spacing = Math.Sqrt(bounds.Area / count);
        _rows = (int)Math.Clamp(bounds.Y.Width / Math.Max(spacing, 2 * Math.Sqrt(spacing * Math.Min(reach, bounds.Diagonal))), 1, count);
        _columns = (int)Math.Max(1, count / _rows);
        (_perWidth, _height) = (_columns / bounds.X.Width, bounds.Y.Width / _rows);
        _starts = new int[_rows * (_columns + 1) + 2];
        int[] cells = new int[events.Length];
        for (int i = 0; i < events.Length; i++)
        {
            _starts[(cells[i] = Row(events[i].Y) * (_columns + 1) + Column(events[i].X)) + 2]++;
        }

        for (int row = 1; row <= _rows; row++)
        {
            _starts[row * (_columns + 1) + 1] = Simd.MaxLanes;
        }

        for (int cell = 2; cell < _starts.Length; cell++)
        {
            _starts[cell] += _starts[cell - 1];
        }

        (_x, _y, _numbers, Order) = (new double[_starts[^1]], new double[_starts[^1]], new double[_starts[^1]], cells);
        Array.Fill(_x, double.NaN);
        for (int i = 0; i < events.Length; i++)
        {
            int slot = _starts[cells[i] + 1]++;
            (_x[slot], _y[slot], _numbers[slot]) = (events[i].X, events[i].Y, i);
        }

        for (int row = 1; row <= _rows; row++)
        {
            _starts[row * (_columns + 1)] += Simd.MaxLanes;
        }

        for (int slot = 0, next = 0; slot < _x.Length; slot++)
        {
            if (!double.IsNaN(_x[slot]))
            {
                Order[next++] = (int)_numbers[slot];
            }
        }
    }

    public Site[] Events { get; }

    /// <summary>The events' numbers, with neighbours close together.</summary>
    public int[] Order { get; }

    /// <summary>The number of the event at a place in the last search's result, if that search asked for numbers.</summary>
    public int this[int place] => double.ConvertToIntegerNative<int>(_found[place]);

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
    private int Column(double x) => Clamp((x - _left) * _perWidth, _columns);

    [MethodImpl(Simd.Hot)]
    private Span<double> Search<T>(Site centre, double radius, int self, bool numbers)
        where T : struct, ILanes<T>
    {
        // The margin covers the rounding of the cells' borders.
        double wider = radius + 1e-6 * _height;
        int count = 0,
            home = Row(centre.Y);
        T limit = radius * radius,
            east = centre.X,
            north = centre.Y;
        ref double xs = ref _x[0],
            ys = ref _y[0],
            labels = ref _numbers[0];
        for (int row = Row(centre.Y - wider), last = Row(centre.Y + wider); row <= last; row++)
        {
            double gap = row == home ? 0 : _bottom + (row < home ? row + 1 : row) * _height - centre.Y;
            double chord = Math.Sqrt(double.MaxNative(0, wider * wider - gap * gap));
            int slot = _starts[row * (_columns + 1) + Column(centre.X - chord)],
                end = _starts[row * (_columns + 1) + Column(centre.X + chord) + 1];
            if (count + end - slot + T.Count > _squares.Length)
            {
                Array.Resize(ref _squares, 2 * (count + end - slot + T.Count));
                Array.Resize(ref _found, _squares.Length);
            }

            ref double squares = ref _squares[0],
                found = ref _found[0];
            for (; slot < end; slot += T.Count)
            {
                T x = T.Load(ref xs, slot) - east,
                    y = T.Load(ref ys, slot) - north,
                    square = T.MultiplyAdd(x, x, y * y);
                if (numbers)
                {
                    T.Load(ref labels, slot).StoreWhere(square, limit, ref found, count);
                }

                count += square.StoreWhere(square, limit, ref squares, count);
            }
        }

        if (self >= 0)
        {
            int own = numbers ? IndexOf<T>(_found, self) : IndexOf<T>(_squares, 0);
            count--;
            (_squares[own], _found[own]) = (_squares[count], _found[count]);
        }

        return _squares.AsSpan(0, count);
    }

    /// <summary>The first place of a value that is known to be there.</summary>
    [MethodImpl(Simd.Inline)]
    private static int IndexOf<T>(double[] values, double value)
        where T : struct, ILanes<T>
    {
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
