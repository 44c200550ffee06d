using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics.Patterns;

/// <summary>Windows for the tests, and naive geometry to check against.</summary>
internal static class Shapes
{
    public static Window Square { get; } = new([new Box(new(0, 1), new(0, 1)).Corners]);

    /// <summary>A star with a star-shaped hole, and an island beside it, around coordinates of the size that UTM has.</summary>
    public static Window Random(long seed, int vertices = 60)
    {
        var random = new RandomStream(seed);
        Site[] Star(double x, double least, double most, int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        (Angle: Math.Tau * (i + 0.8 * random.Uniform()) / count, Radius: double.Lerp(least, most, random.Uniform()))
                    )
                    .Select(v => new Site(5e5 + x + v.Radius * Math.Cos(v.Angle), 4e6 + v.Radius * Math.Sin(v.Angle))),
            ];
        return new([Star(0, 60, 100, vertices), [.. Enumerable.Reverse(Star(5, 10, 30, 12))], Star(130, 10, 25, 9)]);
    }

    public static bool Inside(Window window, Site site) =>
        window.Rings.Sum(ring =>
            ring.Where(
                    (a, i) =>
                        ring[(i + 1) % ring.Length] is var b
                        && a.Y > site.Y != b.Y > site.Y
                        && site.X < a.X + (site.Y - a.Y) / (b.Y - a.Y) * (b.X - a.X)
                )
                .Count()
        ) % 2
        == 1;

    public static double Depth(Window window, Site site) =>
        window.Tree.Edges.Min(edge =>
        {
            (double x, double y) = (edge.To.X - edge.From.X, edge.To.Y - edge.From.Y);
            double t = Math.Clamp(((site.X - edge.From.X) * x + (site.Y - edge.From.Y) * y) / (x * x + y * y), 0, 1);
            return site.DistanceTo(new(edge.From.X + t * x, edge.From.Y + t * y));
        });

    /// <summary>Cuts a circle at every edge's line, and looks at the middle of each arc.</summary>
    public static double CircleShare(Window window, Site centre, double radius)
    {
        List<double> cuts = [0, Math.Tau];
        foreach ((Site a, Site b) in window.Tree.Edges)
        {
            double normal = Math.Atan2(a.X - b.X, b.Y - a.Y),
                cosine = ((a.X - centre.X) * Math.Cos(normal) + (a.Y - centre.Y) * Math.Sin(normal)) / radius;
            cuts.AddRange(
                Math.Abs(cosine) < 1
                    ? [(normal + Math.Acos(cosine) + 2 * Math.Tau) % Math.Tau, (normal - Math.Acos(cosine) + 2 * Math.Tau) % Math.Tau]
                    : []
            );
        }

        cuts.Sort();
        return cuts.Zip(cuts.Skip(1))
                .Where(arc =>
                    Inside(
                        window,
                        new(
                            centre.X + radius * Math.Cos((arc.First + arc.Second) / 2),
                            centre.Y + radius * Math.Sin((arc.First + arc.Second) / 2)
                        )
                    )
                )
                .Sum(arc => arc.Second - arc.First) / Math.Tau;
    }

    /// <summary>That the mean of independent values is within four standard errors of what is expected.</summary>
    public static void AssertMean(double expected, IEnumerable<double> values, double bias = 0)
    {
        double[] sample = [.. values];
        Assert.Equal(expected, sample.Mean(), bias + 4 * sample.StandardDeviation() / Math.Sqrt(sample.Length));
    }

    /// <summary>That p-values fall at or below 0.1 as often as they should, within 3.5 binomial standard errors.</summary>
    public static void AssertNominal(IEnumerable<double> pValues)
    {
        double[] sample = [.. pValues];
        Assert.Equal(0.1, sample.Average(p => p <= 0.1 + 1e-12 ? 1 : 0), 3.5 * Math.Sqrt(0.09 / sample.Length));
    }
}
