namespace ActorGeo.Formats.Coordinates;

/// <summary>The sizes of angular units, in degrees.</summary>
internal static class AngularUnit
{
    public const double Degree = 1,
        Grad = 0.9,
        Minute = 1.0 / 60,
        Second = 1.0 / 3600,
        Radian = 180 / Math.PI;

    private static readonly double[] Usual = [Degree, Grad, Minute, Second, Radian];

    /// <summary>Files give a unit in radians and round it, so one that is close to a usual unit is that unit.</summary>
    public static double OfRadians(double radians) =>
        Usual.FirstOrDefault(usual => Math.Abs(radians * Radian / usual - 1) < 1e-6, radians * Radian);
}
