using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>Estimates of the variance of K with Ripley's correction and a fixed number of events.</summary>
/// <remarks>
/// The equations' numbers are those of Fuentes-Santos (2009). The window has area A and perimeter P, and holds n events.
/// </remarks>
internal static class KVariance
{
    /// <summary>More subregions would steady the estimate, but each would hold fewer and shorter pairs.</summary>
    private const int SubregionsPerSide = 3;

    /// <summary>Ripley's (1988) expansion under complete randomness, for small r (equation 5.4).</summary>
    /// <remarks>v = 2 (πr²A + 0.96 Pr³ + 0.13 (n / A) Pr⁵) / (n − 1)².</remarks>
    public static double[] Ripley(Window window, double n, Radii radii) =>
        radii.Map(r =>
        {
            double interior = Math.PI * r * r * window.Area;
            double pairsAtEdge = 0.96 * window.Perimeter * Math.Pow(r, 3);
            double triplesAtEdge = 0.13 * n / window.Area * window.Perimeter * Math.Pow(r, 5);
            return 2 / ((n - 1) * (n - 1)) * (interior + pairsAtEdge + triplesAtEdge);
        });

    /// <summary>Lotwick and Silverman's (1982) formula under complete randomness (equation 5.5).</summary>
    /// <remarks>
    /// v = (2b − a₁ + (n − 2) a₂) / n(n − 1). Here b, a₁ and a₂ hold a factor A² that the printed equation lacks, and b has Pr³ where it
    /// prints Pr². The formula holds in a rectangle, to a quarter of its shorter side, and is NaN elsewhere.
    /// </remarks>
    public static double[] LotwickSilverman(Window window, double n, Radii radii) =>
        radii.Map(r =>
        {
            double disc = Math.PI * r * r;
            double edge = window.Perimeter * Math.Pow(r, 3);
            double corner = Math.Pow(r, 4);
            double b = disc * (window.Area - disc) + 1.0716 * edge + 2.2375 * corner;
            double a1 = 0.21 * edge + 1.3 * corner;
            double a2 = (0.24 * edge + 2.62 * corner) * r * r / window.Area;
            bool holds = window.IsRectangle && r <= window.Bounds.ShorterSide / 4;
            return holds ? (2 * b - a1 + (n - 2) * a2) / (n * (n - 1)) : double.NaN;
        });

    /// <summary>Chetwynd and Diggle's (1998) estimate from the pattern's own pairs, in any window (equation 5.6).</summary>
    public static double[] ChetwyndDiggle(Window window, Site[] events, Radii radii, CancellationToken cancellation) =>
        Array.ConvertAll(SumWeights(window, events, radii, cancellation), sums => ChetwyndDiggle(window.Area, events.Length, sums));

    /// <summary>The variance of the mean of K over the subregions with two events or more (equation 5.8). It assumes no model.</summary>
    public static double[] Subregions(Window window, Site[] events, Radii radii, CancellationToken cancellation)
    {
        Grid grid = Grid.Over(window.Bounds, SubregionsPerSide, SubregionsPerSide);
        var curves = new List<double[]>();
        foreach (IGrouping<int, Site> part in events.GroupBy(grid.NearestCell).Where(part => part.Count() > 1))
        {
            if (window.Within(grid.BoxOf(part.Key)) is { } region)
            {
                var own = new Events([.. part]);
                curves.Add(PairFunctions.K(new(region, Correction.Isotropic, radii.Max), radii, own, own, cancellation));
            }
        }

        return [.. Enumerable.Range(0, radii.Count).Select(step => curves.Select(curve => curve[step]).Variance() / curves.Count)];
    }

    /// <summary>v = 2A² ((3 − 2n) m₄ + 2(n − 2) m₃ + m₂) / n(n − 1), at one radius.</summary>
    private static double ChetwyndDiggle(double area, double n, WeightSums sums)
    {
        (double w, double x, double z) = sums;
        double pairs = n * (n - 1);
        double triples = pairs * (n - 2);
        double quadruples = triples * (n - 3);

        // Two pairs have no event in common (m₄), or one (m₃), or both (m₂).
        double disjoint = (3 - 2 * n) * (w * w - 4 * z + 2 * x) / quadruples;
        double sharingOne = 2 * (n - 2) * (z - x) / triples;
        double identical = x / pairs;

        // The estimate is unbiased when the events are independent, and so can fall below zero.
        return Math.Max(0, 2 * area * area / pairs * (disjoint + sharingOne + identical));
    }

    private static WeightSums[] SumWeights(Window window, Site[] events, Radii radii, CancellationToken cancellation)
    {
        var pairs = new WeightedPairs(new(window, Correction.Isotropic, radii.Max), new(events), radii.Max);
        var circles = new CircleShares(window);
        var totals = new WeightSums[radii.Count];
        foreach (int i in pairs.Index.Order)
        {
            cancellation.ThrowIfCancellationRequested();

            // This event's φ and φ², by the first radius at which each pair counts. The last place is for pairs that round beyond all.
            double[] phis = new double[radii.Count + 1];
            double[] squaredPhis = new double[radii.Count + 1];
            Span<double> squares = pairs.Around(events[i], radii.Max, i, out ReadOnlySpan<double> weights, numbers: true);
            for (int j = 0; j < squares.Length; j++)
            {
                double forward = weights.IsEmpty ? 1 : weights[j];
                double backward = RipleyWeight(window, circles, events[pairs.Index[j]], squares[j]);
                double phi = (forward + backward) / 2;
                int step = Radii.FirstFrom(Math.Sqrt(squares[j]) / radii.Step);
                phis[step] += phi;
                squaredPhis[step] += phi * phi;
            }

            double sum = 0;
            double sumOfSquares = 0;
            for (int step = 0; step < radii.Count; step++)
            {
                sum += phis[step];
                sumOfSquares += squaredPhis[step];
                totals[step] = new(totals[step].W + sum, totals[step].X + sumOfSquares, totals[step].Z + sum * sum);
            }
        }

        return totals;
    }

    /// <summary>The inverse of the share of a circle that is in the window.</summary>
    private static double RipleyWeight(Window window, CircleShares circles, Site centre, double squaredRadius)
    {
        double radius = Math.Sqrt(squaredRadius);
        double share = 1;
        if (window.Clearance(centre) < radius)
        {
            circles.Compute(centre, [squaredRadius], radius, new Span<double>(ref share));
        }

        return Math.Min(1 / share, EdgeCorrection.MaxWeight);
    }

    /// <summary>Sums at one radius. φᵢⱼ is the mean of a pair's two edge weights, and 0 beyond the radius.</summary>
    /// <param name="W">Σᵢ Σⱼ φᵢⱼ.</param>
    /// <param name="X">Σᵢ Σⱼ φᵢⱼ².</param>
    /// <param name="Z">Σᵢ (Σⱼ φᵢⱼ)².</param>
    private readonly record struct WeightSums(double W, double X, double Z);
}
