namespace ActorGeo.Statistics.Numerics;

/// <summary>Nelder and Mead's search for a minimum in the unit cube. It can stop, and go on from its <see cref="State"/>.</summary>
/// <remarks>
/// It moves freely in t, and the cube's coordinate is sin²(πt / 2), so a minimum on a face is reached like any other. A simplex
/// may collapse too soon, so the search ends only when a fresh one about the best point gains nothing.
/// </remarks>
internal sealed class Simplex
{
    private const double FirstSize = 0.06,
        LaterSize = 0.01;

    private readonly Func<double[], double> _objective;

    /// <summary>Each vertex's t, followed by its value. The best comes first.</summary>
    private double[][] _vertices;
    private double _valueAtRestart = double.PositiveInfinity;
    private int _evaluations;

    public Simplex(Func<double[], double> objective, double[] start)
    {
        _objective = objective;
        _vertices = Around(Vertex([.. start.Select(u => 2 * double.AsinPi(Math.Sqrt(Math.Clamp(u, 0, 1))))]), FirstSize);
    }

    public Simplex(Func<double[], double> objective, double[][] state) =>
        (_objective, _vertices, _valueAtRestart, HasConverged) = (objective, state[1..], state[0][0], state[0][1] > 0);

    public double[][] State =>
        [
            [_valueAtRestart, HasConverged ? 1 : 0],
            .. _vertices,
        ];

    public bool HasConverged { get; private set; }

    public double[] Best => InCube(_vertices[0][..^1]);

    public double Value => _vertices[0][^1];

    /// <summary>Goes on for about so many evaluations, or until the values agree to within a tolerance.</summary>
    public Simplex Advance(int evaluations, double tolerance)
    {
        _evaluations = 0;
        while (!HasConverged && _evaluations < evaluations)
        {
            if (_vertices[^1][^1] - Value > tolerance)
            {
                Step();
            }
            else if (_valueAtRestart - Value > 10 * tolerance)
            {
                (_valueAtRestart, _vertices) = (Value, Around(_vertices[0], LaterSize));
            }
            else
            {
                HasConverged = true;
            }
        }

        return this;
    }

    private static double[] InCube(double[] t) => Array.ConvertAll(t, value => Math.Pow(double.SinPi(value / 2), 2));

    private static double[][] Ranked(IEnumerable<double[]> vertices) => [.. vertices.OrderBy(vertex => vertex[^1])];

    private double[] Vertex(double[] t)
    {
        _evaluations++;
        double value = _objective(InCube(t));
        return [.. t, double.IsNaN(value) ? double.PositiveInfinity : value];
    }

    private double[][] Around(double[] vertex, double size) =>
        Ranked([vertex, .. vertex[..^1].Select((_, axis) => Vertex([.. vertex[..^1].Select((t, i) => i == axis ? t + size : t)]))]);

    private void Step()
    {
        (double[] best, double[] worst, double[][] kept) = (_vertices[0], _vertices[^1], _vertices[..^1]);
        double[] centre = [.. kept.Select((_, axis) => kept.Average(vertex => vertex[axis]))];
        double[] Along(double step) => Vertex([.. centre.Select((t, axis) => t + step * (t - worst[axis]))]);
        double[] next = Along(1);
        if (next[^1] < best[^1])
        {
            double[] further = Along(2);
            next = further[^1] < next[^1] ? further : next;
        }
        else if (next[^1] >= kept[^1][^1])
        {
            double limit = Math.Min(next[^1], worst[^1]);
            next = Along(next[^1] < worst[^1] ? 0.5 : -0.5);
            if (!(next[^1] < limit))
            {
                _vertices = Ranked([
                    best,
                    .. _vertices[1..].Select(vertex => Vertex([.. centre.Select((_, axis) => (vertex[axis] + best[axis]) / 2)])),
                ]);
                return;
            }
        }

        _vertices = Ranked([.. kept, next]);
    }
}
