using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>Estimates of the variance of K with Ripley's correction and a fixed number of events.</summary>
internal static class KVariance
{
    private const int Side = 3;

    /// <summary>Ripley's (1988) expansion under complete randomness, for small r.</summary>
    public static double[] Ripley(Window window, double n, Radii radii)
    {
        (double area, double perimeter) = (window.Area, window.Perimeter);
        return radii.Map(r =>
            2
            / ((n - 1) * (n - 1))
            * (Math.PI * r * r * area + 0.96 * perimeter * Math.Pow(r, 3) + 0.13 * n / area * perimeter * Math.Pow(r, 5))
        );
    }

    /// <summary>
    /// Lotwick and Silverman's (1982) formula under complete randomness. It holds in a rectangle, to a quarter of its shorter
    /// side.
    /// </summary>
    public static double[] LotwickSilverman(Window window, double n, Radii radii) =>
        radii.Map(r =>
        {
            (double disc, double edge, double corner) = (Math.PI * r * r, window.Perimeter * Math.Pow(r, 3), Math.Pow(r, 4));
            double b = disc * (window.Area - disc) + 1.0716 * edge + 2.2375 * corner;
            double a1 = 0.21 * edge + 1.3 * corner,
                a2 = (0.24 * edge + 2.62 * corner) * r * r / window.Area;
            return window.IsRectangle && r <= window.Bounds.ShorterSide / 4 ? (2 * b - a1 + (n - 2) * a2) / (n * (n - 1)) : double.NaN;
        });

    /// <summary>
    /// Chetwynd and Diggle's (1998) estimate from the pattern's own pairs, in any window. It is unbiased when the events are
    /// independent, and so can fall below zero, where it is cut off.
    /// </summary>
    public static double[] ChetwyndDiggle(Window window, Site[] events, Radii radii, CancellationToken cancellation)
    {
        var pairs = new WeightedPairs(new(window, Correction.Isotropic, radii.Max), new(events), radii.Max);
        var circles = new CircleShares(window);
        double[] w = new double[radii.Count],
            x = new double[radii.Count],
            z = new double[radii.Count],
            share = [0];
        foreach (int i in pairs.Index.Order)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] sums = new double[radii.Count + 1],
                squaredSums = new double[radii.Count + 1];
            Span<double> squares = pairs.Around(events[i], radii.Max, i, out ReadOnlySpan<double> weights, numbers: true);
            for (int j = 0; j < squares.Length; j++)
            {
                (Site other, double distance, share[0]) = (events[pairs.Index[j]], Math.Sqrt(squares[j]), 1);
                circles.Compute(other, squares.Slice(j, window.Clearance(other) < distance ? 1 : 0), distance, share);
                double phi = ((weights.IsEmpty ? 1 : weights[j]) + Math.Min(1 / share[0], EdgeCorrection.MaxWeight)) / 2;
                sums[Radii.FirstFrom(distance / radii.Step)] += phi;
                squaredSums[Radii.FirstFrom(distance / radii.Step)] += phi * phi;
            }

            double sum = 0,
                squared = 0;
            for (int step = 0; step < radii.Count; step++)
            {
                w[step] += sum += sums[step];
                x[step] += squared += squaredSums[step];
                z[step] += sum * sum;
            }
        }

        double n = events.Length,
            two = n * (n - 1),
            three = two * (n - 2),
            four = three * (n - 3);
        return
        [
            .. w.Select(
                (_, k) =>
                    Math.Max(
                        0,
                        2
                            * window.Area
                            * window.Area
                            / two
                            * ((3 - 2 * n) * (w[k] * w[k] - 4 * z[k] + 2 * x[k]) / four + 2 * (n - 2) * (z[k] - x[k]) / three + x[k] / two)
                    )
            ),
        ];
    }

    /// <summary>
    /// The variance of the mean of K over the 3 × 3 parts of the window that hold two events or more. It assumes no model.
    /// </summary>
    public static double[] Subregions(Window window, Site[] events, Radii radii, CancellationToken cancellation)
    {
        Grid grid = Grid.Over(window.Bounds, Side, Side);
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
}
