using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Statistics.Numerics;

/// <summary>A trust-region search for a minimum in the unit cube. The caller computes what is needed at each trial.</summary>
/// <remarks>
/// About the best point, the function is modelled as m(p) = f + gᵀp + ½ pᵀBp. The step solves (B + λI) p = −g, with the least damping λ
/// that keeps it within the radius, as in Levenberg and Marquardt's method. The radius follows the ratio of the actual reduction to the
/// predicted one (Nocedal and Wright 2006, chapter 4).
/// </remarks>
/// <param name="tolerance">The search ends when the last reduction, and the predicted next one, are below this.</param>
internal sealed class TrustRegion(double[] start, double tolerance)
{
    /// <summary>A side of the cube spans orders of magnitude, so no quadratic is trusted over more than this share of it.</summary>
    private const double GreatestRadius = 0.1;

    /// <summary>The damping starts this many doublings below one that is sure to suffice, and so with nearly a Newton step.</summary>
    private const int Doublings = 30;

    private Vector<double> _gradient = Vector<double>.Build.Dense(start.Length);
    private Matrix<double> _hessian = Matrix<double>.Build.Dense(start.Length, start.Length);
    private double _value = double.PositiveInfinity;
    private double _radius = GreatestRadius;

    public double[] Best { get; private set; } = start;

    public double[] Trial { get; private set; } = start;

    public bool HasConverged { get; private set; }

    /// <summary>Takes the function at <see cref="Trial"/>, and moves to the next trial.</summary>
    /// <param name="hessian">A positive semi-definite approximation of the second derivatives.</param>
    /// <returns>Whether that trial was the best so far.</returns>
    public bool Take(double value, Vector<double> gradient, Matrix<double> hessian)
    {
        Vector<double> taken = Vector<double>.Build.Dense(Best.Length, k => Trial[k] - Best[k]);
        double actualReduction = _value - value;
        bool modelHolds = actualReduction > PredictedReduction(taken) / 4;
        _radius = modelHolds ? Math.Min(GreatestRadius, 2 * _radius) : taken.InfinityNorm() / 3;

        bool isBest = actualReduction > 0;
        if (isBest)
        {
            _hessian = BfgsUpdate(hessian, taken, gradient - _gradient);
            _gradient = gradient;
            _value = value;
            Best = Trial;
        }

        Vector<double> step = StepWithinRadius();
        Trial = [.. Best.Select((u, k) => Math.Clamp(u + step[k], 0, 1))];

        // After a large reduction the model is less sure, so it must predict much less. A prediction of NaN ends the search too.
        double negligible = actualReduction < tolerance ? tolerance : tolerance / 10;
        HasConverged = !(PredictedReduction(step) > negligible);
        return isBest;
    }

    /// <summary>B − BssᵀB / sᵀBs + yyᵀ / sᵀy, which makes B agree with the change y of the gradient over the step s.</summary>
    private static Matrix<double> BfgsUpdate(Matrix<double> hessian, Vector<double> s, Vector<double> y)
    {
        Vector<double> bs = hessian * s;
        double observedCurvature = s * y;
        double modelledCurvature = s * bs;

        // The result is positive definite only if sᵀy > 0, and is ill-conditioned when the two curvatures are far apart.
        bool isSafe = observedCurvature / modelledCurvature is > 0.1 and < 100;
        return isSafe ? hessian - bs.OuterProduct(bs) / modelledCurvature + y.OuterProduct(y) / observedCurvature : hessian;
    }

    /// <summary>m(0) − m(p).</summary>
    private double PredictedReduction(Vector<double> step) => -(_gradient * step) - step * _hessian * step / 2;

    /// <summary>The least damped step that is within the radius and predicts no rise; zero if there is none.</summary>
    private Vector<double> StepWithinRadius()
    {
        // Damping shortens the flattest directions first. As |p| ≤ |g| / λ, this much is enough for any B.
        double enough = _gradient.L2Norm() / _radius;
        if (enough > 0 && double.IsFinite(enough))
        {
            for (int power = -Doublings; power <= 0; power++)
            {
                Vector<double> step = DampedStep(Math.ScaleB(enough, power));
                if (step.InfinityNorm() <= _radius && PredictedReduction(step) >= 0)
                {
                    return step;
                }
            }
        }

        return Vector<double>.Build.Dense(Best.Length);
    }

    /// <summary>An active-set solve: the first coordinate to leave the cube stops on its face, and the rest are solved again.</summary>
    private Vector<double> DampedStep(double damping)
    {
        Matrix<double> system = _hessian + damping * Matrix<double>.Build.DenseIdentity(Best.Length);
        Vector<double> side = -_gradient;
        List<int> free = [.. Enumerable.Range(0, Best.Length)];
        while (true)
        {
            Vector<double> step = system.Solve(side);
            double Clamped(int k) => Math.Clamp(step[k], -Best[k], 1 - Best[k]);
            int blocking = free.Where(k => Clamped(k) != step[k]).OrderBy(k => Clamped(k) / step[k]).FirstOrDefault(-1);
            if (blocking < 0)
            {
                return step;
            }

            free.Remove(blocking);
            system.ClearRow(blocking);
            system[blocking, blocking] = 1;
            side[blocking] = Clamped(blocking);
        }
    }
}
