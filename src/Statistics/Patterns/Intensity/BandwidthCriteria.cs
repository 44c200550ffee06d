using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>The bandwidth selectors that need no bootstrap. Each criterion is least at the best bandwidth.</summary>
internal static class BandwidthCriteria
{
    /// <summary>Scott's rule of thumb, with the geometric mean of the two coordinates' standard deviations.</summary>
    public static double Scott(Site[] events) =>
        Math.Sqrt(events.Select(site => site.X).StandardDeviation() * events.Select(site => site.Y).StandardDeviation())
        * Math.Pow(events.Length, -1.0 / 6);

    /// <summary>Minus the leave-one-out Poisson log-likelihood. It is infinite when some event is beyond the reach of all others.</summary>
    public static double Likelihood(Window window, Site[] events, SmoothingKernel kernel, CancellationToken cancellation)
    {
        Surface surface = Surface.Smoothed(window, events, kernel);
        return Vectors.Dot(surface.Values, Coverage.Areas(window, surface.Grid))
            - new KernelEstimator(window, kernel).LeaveOneOut(events, cancellation).Sum(Math.Log);
    }

    /// <summary>(Σ 1 / λ(x_i) − area)², with no edge correction, as Cronie and van Lieshout (2018) have it.</summary>
    public static double CronieVanLieshout(Window window, Site[] events, SmoothingKernel kernel, CancellationToken cancellation) =>
        Math.Pow(
            new KernelEstimator(window, kernel).Sums(events, events, leaveOneOut: false, cancellation).Sum(sum => 1 / sum) - window.Area,
            2
        );

    /// <summary>
    /// Berman and Diggle's (1989) mean squared error of a disc of radius h = 2σ in a Cox process, over λ² and less a constant:
    /// (1 / λ − 2 K(h)) / (πh²) + ∫ overlap(t) dK(t) / (πh²)².
    /// </summary>
    public static double[] Diggle(Window window, Site[] events, IReadOnlyList<double> sigmas, CancellationToken cancellation)
    {
        var radii = new Radii(4 * sigmas.Max(), 4096);
        var all = new Events(events);
        double[] k = PairFunctions.K(new(window, Correction.Isotropic, radii.Max), radii, all, all, cancellation);
        return
        [
            .. sigmas.Select(sigma =>
            {
                double h = 2 * sigma,
                    disc = Math.PI * h * h,
                    integral = disc * k[0];
                for (int step = 1; step <= radii.LastWithin(2 * h); step++)
                {
                    double y = (radii[step] - radii.Step / 2) / (2 * h);
                    integral += 2 * h * h * (Math.Acos(y) - y * Math.Sqrt(1 - y * y)) * (k[step] - k[step - 1]);
                }

                return (window.Area / events.Length - 2 * k[radii.LastWithin(h)]) / disc + integral / (disc * disc);
            }),
        ];
    }
}
