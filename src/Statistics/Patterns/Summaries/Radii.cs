using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>
/// Steps + 1 equally spaced radii from zero. A distance counts at a radius when it is at most that, rounding error apart.
/// </summary>
internal readonly record struct Radii(double Max, int Steps)
{
    private const double Slack = 1e-9;

    public int Count => Steps + 1;

    public double Step => Max / Steps;

    public double this[int step] => Max * step / Steps;

    /// <summary>spatstat's rule: a quarter of the shorter side, or the radius that holds a thousand events if that is less.</summary>
    public static double UsualMax(Window window, int events) =>
        Math.Min(window.Bounds.ShorterSide / 4, Math.Sqrt(1000 * window.Area / (Math.PI * events)));

    /// <summary>The first step at which a distance counts, given that distance in steps.</summary>
    [MethodImpl(Simd.Inline)]
    public static int FirstFrom(double steps) => double.ConvertToIntegerNative<int>(steps + (1 - Slack));

    /// <summary>The last step whose radius is at most a distance; −1 if there is none.</summary>
    public int LastWithin(double distance) => (int)Math.Clamp(Math.Floor(distance / Step + Slack), -1, Steps);

    public double[] Map(Func<double, double> function)
    {
        Radii radii = this;
        return [.. Enumerable.Range(0, Count).Select(step => function(radii[step]))];
    }
}
