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

        return plot.Draw(Width, Height);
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
