using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>A rectangle with sides along the axes.</summary>
internal readonly record struct Box(Interval X, Interval Y)
{
    public double Diagonal => double.Hypot(X.Width, Y.Width);

    public double Area => X.Width * Y.Width;

    public double ShorterSide => Math.Min(X.Width, Y.Width);

    public double LongerSide => Math.Max(X.Width, Y.Width);

    /// <summary>The corners, anticlockwise.</summary>
    public Site[] Corners => [new(X.Low, Y.Low), new(X.High, Y.Low), new(X.High, Y.High), new(X.Low, Y.High)];

    /// <summary>The least box that holds some sites. Coordinates that are NaN do not count.</summary>
    [MethodImpl(Simd.Hot)]
    public static Box Around(IReadOnlyCollection<Site> sites)
    {
        double left = double.PositiveInfinity;
        double right = double.NegativeInfinity;
        double bottom = double.PositiveInfinity;
        double top = double.NegativeInfinity;
        foreach ((double x, double y) in sites as Site[] ?? [.. sites])
        {
            left = x < left ? x : left;
            right = x > right ? x : right;
            bottom = y < bottom ? y : bottom;
            top = y > top ? y : top;
        }

        return new(new(left, right), new(bottom, top));
    }

    public Box Grow(double margin) => new(new(X.Low - margin, X.High + margin), new(Y.Low - margin, Y.High + margin));

    public bool Contains(Site site) => X.Contains(site.X) && Y.Contains(site.Y);

    public bool Overlaps(Box other) => X.Low <= other.X.High && other.X.Low <= X.High && Y.Low <= other.Y.High && other.Y.Low <= Y.High;
}
