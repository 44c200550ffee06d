using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Damped Newton's steps towards a minimum in the unit cube. The caller computes what is needed at each trial.</summary>
/// <param name="tolerance">The search ends when a step has gained less than this, and the next promises less too.</param>
internal sealed class TrustRegion(double[] start, double tolerance)
{
    private const double LongestStep = 0.1;

    private Vector<double> _gradient = Vector<double>.Build.Dense(start.Length);
    private Matrix<double> _curvature = Matrix<double>.Build.Dense(start.Length, start.Length);
    private double _radius = LongestStep,
        _value = double.PositiveInfinity;

    public double[] Best { get; private set; } = start;

    public double[] Trial { get; private set; } = start;

    public bool HasConverged { get; private set; }

    /// <summary>Takes the function at <see cref="Trial"/>, and moves on.</summary>
    /// <param name="curvature">Positive semi-definite, and near the second derivatives.</param>
    /// <returns>Whether that trial was the best so far.</returns>
    public bool Take(double value, Vector<double> gradient, Matrix<double> curvature)
    {
        (double gain, double promised) = (_value - value, Promise(StepToTrial()));
        _radius = gain > promised / 4 ? Math.Min(LongestStep, 2 * _radius) : StepToTrial().InfinityNorm() / 3;
        if (gain > 0)
        {
            (Best, _value, _gradient, _curvature) = (Trial, value, gradient, Mended(curvature, StepToTrial(), gradient - _gradient));
        }

        // Damping shortens the flattest directions first. With this much, any step fits the radius.
        double enough = _gradient.L2Norm() / _radius;
        Vector<double> step = Enumerable
            .Range(0, enough > 0 && double.IsFinite(enough) ? 31 : 0)
            .Select(doublings => Step(Math.ScaleB(enough, doublings - 30)))
            .FirstOrDefault(tried => tried.InfinityNorm() <= _radius && Promise(tried) >= 0, 0 * _gradient);
        Trial = [.. Best.Select((u, k) => Math.Clamp(u + step[k], 0, 1))];
        HasConverged = !(Promise(step) > (gain < tolerance ? tolerance : tolerance / 10));
        return gain > 0;
    }

    /// <summary>The update of Broyden, Fletcher, Goldfarb and Shanno, which makes a curvature agree with the last step.</summary>
    private static Matrix<double> Mended(Matrix<double> curvature, Vector<double> step, Vector<double> change)
    {
        Vector<double> expected = curvature * step;
        return step * change / (step * expected) is > 0.1 and < 100
            ? curvature - expected.OuterProduct(expected) / (step * expected) + change.OuterProduct(change) / (step * change)
            : curvature;
    }

    private Vector<double> StepToTrial() => Vector<double>.Build.Dense(Best.Length, k => Trial[k] - Best[k]);

    private double Promise(Vector<double> step) => -(_gradient * step) - step * _curvature * step / 2;

    /// <summary>A coordinate that would leave the cube stops on its face, and the others are solved for again.</summary>
    private Vector<double> Step(double damping)
    {
        Matrix<double> system = _curvature + damping * Matrix<double>.Build.DenseIdentity(Best.Length);
        Vector<double> side = -_gradient;
        List<int> free = [.. Enumerable.Range(0, Best.Length)];
        while (true)
        {
            Vector<double> step = system.Solve(side);
            double Inside(int k) => Math.Clamp(step[k], -Best[k], 1 - Best[k]);
            if (free.Where(k => Inside(k) != step[k]).OrderBy(k => Inside(k) / step[k]).FirstOrDefault(-1) is not (>= 0 and int stopped))
            {
                return step;
            }

            free.Remove(stopped);
            system.ClearRow(stopped);
            (system[stopped, stopped], side[stopped]) = (1, Inside(stopped));
        }
    }
}
