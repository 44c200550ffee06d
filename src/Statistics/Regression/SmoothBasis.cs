using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Regression;

/// <summary>The curves that a smooth effect adds to a straight line: cos(kπt), for t from 0 to 1 over a span.</summary>
/// <remarks>
/// They are scaled by 1 / k², so that independent normal coefficients penalise the squared second derivative, as a cubic smoothing spline
/// does. Beyond the span they are level, and the effect goes on as its line.
/// </remarks>
internal sealed record SmoothBasis(Interval Span)
{
    public const int Size = 14;

    /// <param name="curve">From 0. The first is all but a straight line, and has the scale of the second.</param>
    public double At(int curve, double x) =>
        double.CosPi((curve + 1) * (Span.Clamp(x) - Span.Low) / Span.Width) * Math.Min(1, 4.0 / ((curve + 1) * (curve + 1)));
}
