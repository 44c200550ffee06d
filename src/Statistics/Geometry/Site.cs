using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>A place in the plane, or with a third coordinate on the sphere; and perhaps a time.</summary>
internal readonly record struct Site(double X, double Y)
{
    /// <summary>On the sphere, towards the north pole; 0 in the plane.</summary>
    public double Z { get; init; }

    /// <summary>The time; 0 for data that has none.</summary>
    public double T { get; init; }

    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(T);

    /// <summary>Whether it has neither a time nor a third coordinate. One that is zero is held as −0, which counts as having it.</summary>
    public bool IsFlat => (BitConverter.DoubleToInt64Bits(Z) | BitConverter.DoubleToInt64Bits(T)) == 0;

    public static bool AreFlat(IEnumerable<Site> sites) => Array.TrueForAll(sites as Site[] ?? [.. sites], site => site.IsFlat);

    public Site At(double time) => this with { T = time == 0 ? double.NegativeZero : time };

    public Site Raised(double z) => this with { Z = z == 0 ? double.NegativeZero : z };

    /// <summary>The same place, without its time.</summary>
    public Site Place() => this with { T = 0 };

    /// <summary>In space. On the sphere it is the chord.</summary>
    public double DistanceTo(Site other) => Math.Sqrt(SquaredDistanceTo(other));

    [MethodImpl(Simd.Inline)]
    public double SquaredDistanceTo(Site other) =>
        (X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y) + (Z - other.Z) * (Z - other.Z);

    [MethodImpl(Simd.Inline)]
    public Site LagTo(Site other) => new(other.X - X, other.Y - Y) { Z = other.Z - Z, T = other.T - T };
}
