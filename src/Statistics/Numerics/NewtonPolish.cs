using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Newton's steps on a costly function in the unit cube, from near its minimum, with the curvature of a cheap likeness.</summary>
/// <remarks>
/// It asks for a round's values all at once, so that others can compute them together. Coordinates on the cube's faces stay
/// there.
/// </remarks>
internal sealed class NewtonPolish
{
    private const double Spacing = 1e-3,
        LongestStep = 0.05,
        Enough = 0.05;
    private const int MaxRounds = 12;

    private readonly int[] _free;
    private Matrix<double> _inverse;
    private Vector<double> _step,
        _gradient;
    private double[] _trial;
    private int _rounds;

    /// <param name="curvature">As <see cref="Curvature"/> gives it at the start.</param>
    public NewtonPolish(double[] start, double[] curvature)
    {
        (Best, _trial, _free) = (start, start, Free(start));
        _step = _gradient = Vector<double>.Build.Dense(_free.Length);
        _inverse = Matrix<double>.Build.Dense(_free.Length, _free.Length, curvature);
        if (_free.Length > 0)
        {
            Evd<double> axes = _inverse.Evd(Symmetricity.Symmetric);
            _inverse =
                axes.EigenVectors
                * Matrix<double>.Build.DenseOfDiagonalVector(
                    axes.D.Diagonal().Map(value => 1 / Math.Max(Math.Abs(value), 1), Zeros.Include)
                )
                * axes.EigenVectors.Transpose();
        }
    }

    public double[] Best { get; private set; }

    public double Value { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether the next step, or the last one that failed, promised less than a twentieth.</summary>
    public bool HasConverged { get; private set; }

    public bool IsDone => HasConverged || _rounds == MaxRounds;

    /// <summary>Where the next values are wanted: the trial point, then to each side of it along each free coordinate.</summary>
    public double[][] Points => [_trial, .. _free.SelectMany(k => new[] { Moved(_trial, k, Spacing), Moved(_trial, k, -Spacing) })];

    /// <summary>The second differences in the free coordinates, row by row.</summary>
    public static double[] Curvature(Func<double[], double> function, double[] point)
    {
        int[] free = Free(point);
        double centre = function(point);
        double Bend(int j, int k, double share) =>
            function(Moved(Moved(point, j, share * Spacing), k, share * Spacing))
            + function(Moved(Moved(point, j, -share * Spacing), k, -share * Spacing))
            - 2 * centre;
        double[] own = Array.ConvertAll(free, k => Bend(k, k, 0.5)),
            matrix = new double[free.Length * free.Length];
        for (int j = 0; j < free.Length; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                matrix[j * free.Length + k] = matrix[k * free.Length + j] =
                    (j == k ? own[j] : (Bend(free[j], free[k], 1) - own[j] - own[k]) / 2) / (Spacing * Spacing);
            }
        }

        return matrix;
    }

    /// <summary>Takes the values at <see cref="Points"/>.</summary>
    public void Take(IReadOnlyList<double> values)
    {
        _rounds++;
        if (values[0] < Value)
        {
            var gradient = Vector<double>.Build.Dense(_free.Length, k => (values[1 + 2 * k] - values[2 + 2 * k]) / (2 * Spacing));
            if (Value < double.PositiveInfinity)
            {
                Learn(Vector<double>.Build.Dense(_free.Length, k => _trial[_free[k]] - Best[_free[k]]), gradient - _gradient);
            }

            (Best, Value, _gradient) = (_trial, values[0], gradient);
            _step = -(_inverse * gradient);
            _step *= _free.Length == 0 ? 1 : Math.Min(1, LongestStep / _step.AbsoluteMaximum());
        }
        else
        {
            _step /= 4;
        }

        _trial = [.. Best];
        foreach ((int i, int k) in _free.Index())
        {
            _trial[k] = Math.Clamp(Best[k] + _step[i], Spacing, 1 - Spacing);
        }

        HasConverged = !(_free.Select((k, i) => _gradient[i] * (Best[k] - _trial[k])).Sum() / 2 > Enough);
    }

    private static int[] Free(double[] point) =>
        [.. Enumerable.Range(0, point.Length).Where(k => point[k] is >= Spacing and <= 1 - Spacing)];

    private static double[] Moved(double[] point, int coordinate, double change) =>
        [.. point.Select((value, k) => k == coordinate ? value + change : value)];

    /// <summary>The update of Broyden, Fletcher, Goldfarb and Shanno, which mends what the likeness got wrong.</summary>
    private void Learn(Vector<double> move, Vector<double> change)
    {
        if (move * change is > 0 and double along)
        {
            Matrix<double> projection = Matrix<double>.Build.DenseIdentity(move.Count) - move.OuterProduct(change) / along;
            _inverse = projection * _inverse * projection.Transpose() + move.OuterProduct(move) / along;
        }
    }
}
