using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Plots;

internal static class PosteriorPlots
{
    private const double Width = 300,
        Height = 190;

    /// <summary>Each chain, thinned to what the picture can show.</summary>
    public static Figure Trace(string name, double[] draws, int chains)
    {
        int length = draws.Length / chains,
            step = Math.Max(1, length / 160);
        var plot = new Plot($"{name}: trace", "draw", null) { XRange = new(0, length) };
        for (int chain = 0; chain < Math.Min(chains, Palette.Series.Count); chain++)
        {
            int first = chain * length;
            plot.Line(
                Enumerable.Range(0, length / step).Select(i => (i * step + 1.0, draws[first + i * step])),
                Palette.Series[chain],
                thickness: 0.6
            );
        }

        return plot.Draw(Width, Height) with { IsDiagnostic = true };
    }

    /// <summary>
    /// Each chain's share of the draws up to each rank among all, less the even share. Chains that have mixed stay near zero.
    /// </summary>
    /// <remarks>It is the cumulative form of the rank plot of Vehtari et al. (2021).</remarks>
    public static Figure Ranks(string name, double[] draws, int chains)
    {
        const int Bins = 40;
        int length = draws.Length / chains;
        int[] order = [.. Enumerable.Range(0, draws.Length)];
        Array.Sort([.. draws], order);
        double[,] shares = new double[chains, Bins + 1];
        foreach ((int rank, int draw) in order.Index())
        {
            shares[draw / length, 1 + (int)((long)rank * Bins / draws.Length)] += 1.0 / length;
        }

        // Under independent draws, the difference at the share p has the variance p (1 − p) (1 − 1 / chains) / length.
        double[] levels = [.. Enumerable.Range(0, Bins + 1).Select(bin => (double)bin / Bins)];
        double Reach(double p) => 2 * Math.Sqrt(p * (1 - p) * (1 - 1.0 / chains) / length);
        Plot plot = new Plot($"{name}: ranks", "rank, as a share", null) { XRange = new(0, 1) }.Band(
            [.. levels.Select(p => (p, -Reach(p), Reach(p)))],
            Plot.Grey
        );
        for (int chain = 0; chain < Math.Min(chains, Palette.Series.Count); chain++)
        {
            double below = 0;
            var points = new (double, double)[Bins + 1];
            for (int bin = 0; bin <= Bins; bin++)
            {
                below += shares[chain, bin];
                points[bin] = (levels[bin], below - levels[bin]);
            }

            plot.Line(points, Palette.Series[chain], thickness: 1);
        }

        return plot.Draw(Width, Height) with { IsDiagnostic = true };
    }

    /// <summary>Some hundreds of the draws of two parameters, against each other.</summary>
    public static Figure Pair(string response, (string Name, double[] Draws) across, (string Name, double[] Draws) up)
    {
        int step = Math.Max(1, across.Draws.Length / 250);
        IEnumerable<int> shown = Enumerable.Range(0, across.Draws.Length / step).Select(i => i * step);
        return new Plot($"{response}: {up.Name} and {across.Name}", across.Name, up.Name)
            .Points(shown.Select(draw => (across.Draws[draw], up.Draws[draw], 1.4)), Palette.Series[0])
            .Draw(Width, 240) with
        { IsDiagnostic = true };
    }

    /// <summary>A histogram of the draws within a range, as a density, under the prior's.</summary>
    /// <param name="prior">Null when the prior is flat, or has no simple form.</param>
    public static Figure Density(string name, double[] draws, Interval range, Func<double, double>? prior)
    {
        const int Bins = 36;
        double width = range.Width / Bins;
        var plot = new Plot($"{name}: density", null, null) { XRange = range, YFromZero = true };
        double[] heights = DistributionPlots.AddHistogram(plot, draws, range, Bins, 1 / (width * draws.Length), "posterior");
        if (prior is not null)
        {
            // A prior may be unbounded at zero; it must not flatten the posterior.
            double ceiling = 1.5 * heights.Max();
            IEnumerable<double> xs = Enumerable.Range(0, 2 * Bins).Select(i => range.Low + (i + 0.5) * width / 2);
            plot.Line(xs.Select(x => (x, prior(x) <= ceiling ? prior(x) : double.NaN)), Palette.Series[5], "prior", dashed: true);
        }

        return plot.Draw(Width, Height);
    }
}
