namespace ActorGeo.Statistics.Numerics;

/// <summary>A point of a simplex, in its unbounded coordinates t, and the function's value there.</summary>
internal sealed record Vertex(double[] T, double Value);

/// <summary>All that a <see cref="Simplex"/> needs to continue.</summary>
/// <param name="Vertices">The best comes first.</param>
/// <param name="ValueAtRestart">The best value when the simplex was last made afresh; infinite before that.</param>
internal sealed record SimplexState(Vertex[] Vertices, double ValueAtRestart, bool HasConverged);

/// <summary>Nelder and Mead's (1965) search for a minimum in the unit cube. It can stop, and go on from its <see cref="State"/>.</summary>
/// <remarks>
/// It moves freely in t, and the cube's coordinate is sin²(πt / 2), so a minimum on a face is reached like any other. A simplex
/// may collapse too soon, so the search ends only when a fresh one about the best point gains nothing.
/// </remarks>
internal sealed class Simplex
{
    // The usual coefficients: each move goes this far beyond the centroid, in units of the worst vertex's distance from it.
    private const double Reflection = 1;
    private const double Expansion = 2;
    private const double OutsideContraction = 0.5;
    private const double InsideContraction = -0.5;

    /// <summary>The edge of the first simplex. In the middle of the cube it is about a tenth of a side.</summary>
    private const double FirstSize = 0.06;

    /// <summary>The edge of a fresh simplex. It only checks a minimum that is already found, so it is shorter.</summary>
    private const double RestartSize = 0.01;

    private readonly Func<double[], double> _objective;
    private Vertex[] _vertices;
    private double _valueAtRestart = double.PositiveInfinity;
    private int _evaluations;

    public Simplex(Func<double[], double> objective, double[] start)
    {
        _objective = objective;
        _vertices = Around(Evaluate(FromCube(start)), FirstSize);
    }

    public Simplex(Func<double[], double> objective, SimplexState state)
    {
        _objective = objective;
        _vertices = state.Vertices;
        _valueAtRestart = state.ValueAtRestart;
        HasConverged = state.HasConverged;
    }

    public SimplexState State => new(_vertices, _valueAtRestart, HasConverged);

    public bool HasConverged { get; private set; }

    public double[] Best => ToCube(_vertices[0].T);

    public double Value => _vertices[0].Value;

    /// <summary>Goes on for about so many evaluations, or until the values agree to within a tolerance.</summary>
    public Simplex Advance(int evaluations, double tolerance)
    {
        _evaluations = 0;
        while (!HasConverged && _evaluations < evaluations)
        {
            if (_vertices[^1].Value - Value > tolerance)
            {
                Step();
            }
            else if (_valueAtRestart - Value > 10 * tolerance)
            {
                // Two collapses onto one minimum can differ by a few tolerances, so only a greater gain earns another restart.
                _valueAtRestart = Value;
                _vertices = Around(_vertices[0], RestartSize);
            }
            else
            {
                HasConverged = true;
            }
        }

        return this;
    }

    private static double[] ToCube(double[] t) => Array.ConvertAll(t, value => Math.Pow(double.SinPi(value / 2), 2));

    private static double[] FromCube(double[] point) => Array.ConvertAll(point, u => 2 * double.AsinPi(Math.Sqrt(Math.Clamp(u, 0, 1))));

    private static Vertex[] Ranked(IEnumerable<Vertex> vertices) => [.. vertices.OrderBy(vertex => vertex.Value)];

    /// <summary>A value that is not a number counts as the worst, so that the search moves away from it.</summary>
    private Vertex Evaluate(double[] t)
    {
        _evaluations++;
        double value = _objective(ToCube(t));
        return new(t, double.IsNaN(value) ? double.PositiveInfinity : value);
    }

    /// <summary>A simplex with an edge along each axis from one corner.</summary>
    private Vertex[] Around(Vertex corner, double size)
    {
        Vertex Moved(int axis) => Evaluate([.. corner.T.Select((t, i) => i == axis ? t + size : t)]);
        return Ranked([corner, .. Enumerable.Range(0, corner.T.Length).Select(Moved)]);
    }

    /// <summary>Replaces the worst vertex by one on the line through it and the centroid of the others, or else shrinks.</summary>
    private void Step()
    {
        Vertex worst = _vertices[^1];
        Vertex[] others = _vertices[..^1];
        double[] centroid = [.. worst.T.Select((_, axis) => others.Average(vertex => vertex.T[axis]))];
        Vertex Move(double coefficient) => Evaluate([.. centroid.Select((t, axis) => t + coefficient * (t - worst.T[axis]))]);

        Vertex reflected = Move(Reflection);
        if (reflected.Value < Value)
        {
            Vertex expanded = Move(Expansion);
            ReplaceWorst(expanded.Value < reflected.Value ? expanded : reflected);
            return;
        }

        if (reflected.Value < others[^1].Value)
        {
            ReplaceWorst(reflected);
            return;
        }

        Vertex contracted = Move(reflected.Value < worst.Value ? OutsideContraction : InsideContraction);
        if (contracted.Value < Math.Min(reflected.Value, worst.Value))
        {
            ReplaceWorst(contracted);
        }
        else
        {
            Shrink();
        }
    }

    private void ReplaceWorst(Vertex vertex) => _vertices = Ranked([.. _vertices[..^1], vertex]);

    /// <summary>Moves every other vertex halfway to the best.</summary>
    private void Shrink()
    {
        Vertex best = _vertices[0];
        Vertex Halfway(Vertex vertex) => Evaluate([.. vertex.T.Zip(best.T, (own, target) => (own + target) / 2)]);
        _vertices = Ranked([best, .. _vertices[1..].Select(Halfway)]);
    }
}
