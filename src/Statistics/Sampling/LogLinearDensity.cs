using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Sampling;

/// <summary>A density whose logarithm is piecewise linear, fitted to a log-concave one: exact to draw from and to evaluate.</summary>
/// <remarks>The outermost chords are continued to the ends of the support, where concavity puts them above the target.</remarks>
internal sealed class LogLinearDensity
{
    /// <summary>Knots, in local standard deviations from the mode.</summary>
    private static readonly double[] Offsets = [-5, -3, -2, -1.25, -0.6, 0, 0.6, 1.25, 2, 3, 4.5, 7];

    /// <summary>Stands for an infinite end: the mass beyond it is below rounding error.</summary>
    private const double Far = 200;

    private readonly double[] _knots = new double[Offsets.Length + 2];
    private readonly double[] _heights = new double[Offsets.Length + 2];
    private readonly double[] _cumulative = new double[Offsets.Length + 2];
    private readonly int _last;

    public LogLinearDensity(Func<double, double> logTarget, Interval support, double guess)
    {
        (double mode, double scale) = FindMode(logTarget, support, guess);
        double peak = logTarget(mode);
        foreach (double offset in Offsets)
        {
            double knot = Math.Clamp(mode + offset * scale, support.Low, support.High);
            if (_last == 0 || knot > _knots[_last])
            {
                _last++;
                _knots[_last] = knot;
                _heights[_last] = logTarget(knot) - peak;
            }
        }

        _last++;
        Extend(0, 1, 2, Math.Max(support.Low, mode - Far * scale));
        Extend(_last, _last - 1, _last - 2, Math.Min(support.High, mode + Far * scale));
        for (int i = 1; i <= _last; i++)
        {
            // The mean of e^(−drop × t) over [0, 1] is (1 − e^(−drop)) / drop. Its series serves where that would cancel.
            double drop = Math.Abs(_heights[i] - _heights[i - 1]);
            double meanHeight =
                Math.Exp(Math.Max(_heights[i], _heights[i - 1])) * (drop < 1e-6 ? 1 - drop / 2 : (1 - Math.Exp(-drop)) / drop);
            _cumulative[i] = _cumulative[i - 1] + (_knots[i] - _knots[i - 1]) * meanHeight;
        }
    }

    /// <summary>A draw, with the logarithm of this density there.</summary>
    public (double Value, double LogDensity) Draw(RandomStream random)
    {
        double mass = random.Uniform() * _cumulative[_last];
        int i = 1;
        while (_cumulative[i] < mass)
        {
            i++;
        }

        // A truncated exponential, measured from the segment's higher end.
        (int high, int low) = _heights[i] > _heights[i - 1] ? (i, i - 1) : (i - 1, i);
        double drop = _heights[high] - _heights[low];
        double u = random.Uniform();
        double share = drop < 1e-6 ? u : -Math.Log(1 - u * (1 - Math.Exp(-drop))) / drop;
        return (double.Lerp(_knots[high], _knots[low], share), _heights[high] - share * drop - Math.Log(_cumulative[_last]));
    }

    /// <summary>Newton's method, held within the support. At a bound, the slope there sets the scale.</summary>
    private static (double Mode, double Scale) FindMode(Func<double, double> f, Interval support, double guess)
    {
        const double H = 1e-3;
        double x = Math.Clamp(guess, support.Low, support.High);
        double scale = 1;
        for (int iteration = 0; iteration < 60; iteration++)
        {
            double below = f(x - H);
            double above = f(x + H);

            // The floor on the curvature and the limit on the step keep a nearly flat stretch from throwing the search far off.
            double slope = (above - below) / (2 * H);
            double curvature = Math.Max((2 * f(x) - above - below) / (H * H), 1e-2);
            double next = Math.Clamp(x + Math.Clamp(slope / curvature, -2, 2), support.Low, support.High);
            scale = Math.Min(1 / Math.Sqrt(curvature + (next == x ? slope * slope : 0)), 2);
            if (Math.Abs(next - x) < scale / 2)
            {
                return (next, scale);
            }

            x = next;
        }

        return (x, scale);
    }

    private void Extend(int end, int outer, int inner, double to)
    {
        _knots[end] = to;
        _heights[end] = _heights[outer] + (to - _knots[outer]) * (_heights[outer] - _heights[inner]) / (_knots[outer] - _knots[inner]);
    }
}
