using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>A rule that puts each lag in a class, numbered from 1, or in none, numbered 0.</summary>
internal interface ILagClasses
{
    int Count { get; }

    /// <summary>No longer lag has a class.</summary>
    double Cutoff { get; }

    /// <param name="h">The lag's length.</param>
    T Classify<T>(T dx, T dy, T h)
        where T : struct, ILanes<T>;
}

/// <summary>Equal bins of distance, each (low, high].</summary>
internal readonly record struct DistanceBins(double Cutoff, int Count) : ILagClasses
{
    [MethodImpl(Simd.Inline)]
    public T Classify<T>(T dx, T dy, T h)
        where T : struct, ILanes<T>
    {
        // Comparing products settles a distance that lies on a bound, where a quotient might round either way.
        T nearest = Rounding.Nearest(h * (Count / Cutoff));
        return T.IfLess(Cutoff, h, 0.0, T.IfLess(nearest * Cutoff, h * (double)Count, nearest + 1.0, nearest));
    }
}

/// <summary>Bins of the lags that lie at most a tolerance from a direction or its opposite. Angles are in degrees.</summary>
internal readonly struct DirectionalBins(DistanceBins bins, double azimuth, double tolerance) : ILagClasses
{
    private readonly double _sin = double.SinPi(azimuth / 180);
    private readonly double _cos = double.CosPi(azimuth / 180);

    /// <summary>The least cosine of the angle to the direction. The slack keeps a lag on the bound inside, whatever its rounding.</summary>
    private readonly double _least = double.CosPi(tolerance / 180) - 1e-13;

    public int Count => bins.Count;

    public double Cutoff => bins.Cutoff;

    [MethodImpl(Simd.Inline)]
    public T Classify<T>(T dx, T dy, T h)
        where T : struct, ILanes<T> => T.IfLess(T.Abs(T.MultiplyAdd(dx, _sin, dy * _cos)), h * _least, 0.0, bins.Classify(dx, dy, h));
}

/// <summary>The square cells of a variogram map, row by row from the south-west, with the lag of zero in the middle.</summary>
internal readonly record struct LagCells(double Cutoff) : ILagClasses
{
    private const int Reach = 7;
    private const int Side = 2 * Reach + 1;

    public int Count => Side * Side;

    /// <summary>The cutoff lies just inside the outermost cells, so that no lag rounds to a cell beyond them.</summary>
    public double Width => Cutoff / (Reach + 0.49);

    public Site Centre(int number) => new(((number - 1) % Side - Reach) * Width, ((number - 1) / Side - Reach) * Width);

    [MethodImpl(Simd.Inline)]
    public T Classify<T>(T dx, T dy, T h)
        where T : struct, ILanes<T>
    {
        T column = Rounding.Nearest(dx * (1 / Width));
        T row = Rounding.Nearest(dy * (1 / Width));
        T cell = T.MultiplyAdd(row, (double)Side, column) + (Side * Side + 1) / 2.0;
        return T.IfLess(Cutoff, h, 0.0, T.IfLess(0.0, h, cell, 0.0));
    }
}
