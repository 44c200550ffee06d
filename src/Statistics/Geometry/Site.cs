using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>A place in the plane.</summary>
internal readonly record struct Site(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);

    public double DistanceTo(Site other) => Math.Sqrt(SquaredDistanceTo(other));

    [MethodImpl(Simd.Inline)]
    public double SquaredDistanceTo(Site other) => (X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y);
}
