using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>The bandwidth selectors that need no bootstrap. Each criterion is least at the best bandwidth.</summary>
internal static class BandwidthCriteria
{
    /// <summary>Of the table of K. The least of 100 equally spaced bandwidths then has 40 steps under its integral.</summary>
    private const int DiggleSteps = 4096;

    /// <summary>Scott's rule of thumb, σ = s n^(−1/6), with s the geometric mean of the two coordinates' standard deviations.</summary>
    public static double Scott(Site[] events) =>
        Math.Sqrt(events.Select(site => site.X).StandardDeviation() * events.Select(site => site.Y).StandardDeviation())
        * Math.Pow(events.Length, -1.0 / 6);

    /// <summary>Minus the leave-one-out Poisson log-likelihood, ∫ λ − Σ log λ₋ᵢ(xᵢ).</summary>
    /// <remarks>It is infinite when some event is beyond the reach of all others.</remarks>
    public static double Likelihood(Window window, Site[] events, SmoothingKernel kernel, CancellationToken cancellation)
    {
        Surface surface = Surface.Smoothed(window, events, kernel);
        double integral = Vectors.Dot(surface.Values, Coverage.Areas(window, surface.Grid));
        return integral - new KernelEstimator(window, kernel).LeaveOneOut(events, cancellation).Sum(Math.Log);
    }

    /// <summary>(Σ 1 / λ(x_i) − area)², with no edge correction, as Cronie and van Lieshout (2018) have it.</summary>
    public static double CronieVanLieshout(Window window, Site[] events, SmoothingKernel kernel, CancellationToken cancellation)
    {
        double[] intensities = new KernelEstimator(window, kernel).Sums(events, events, leaveOneOut: false, cancellation);
        return Math.Pow(intensities.Sum(intensity => 1 / intensity) - window.Area, 2);
    }

    /// <summary>
    /// Berman and Diggle's (1989) mean squared error of a disc of radius h = 2σ in a Cox process, over λ² and less a constant:
    /// (1 / λ − 2 K(h)) / (πh²) + ∫ overlap(t) dK(t) / (πh²)².
    /// </summary>
    /// <remarks>It is linear in K, so it can be summed in parts. The first has the term in 1 / λ.</remarks>
    public static CurveInParts Diggle(Window window, Site[] events, IReadOnlyList<double> sigmas)
    {
        // Two discs overlap while their centres are less than 2h = 4σ apart.
        var radii = new Radii(4 * sigmas.Max(), DiggleSteps);
        var all = new Events(events);
        CurveInParts ripley = PairFunctions.K(new(window, Correction.Isotropic, radii.Max), radii, all, all);
        return (part, cancellation) =>
        {
            double[] k = ripley(part, cancellation);
            double inverseIntensity = part.IsFirst ? window.Area / events.Length : 0;
            return [.. sigmas.Select(sigma => MeanSquaredError(2 * sigma, inverseIntensity, k, radii))];
        };
    }

    private static double MeanSquaredError(double h, double inverseIntensity, double[] k, Radii radii)
    {
        double disc = Math.PI * h * h;

        // Coincident events make K jump at zero, where the discs overlap wholly.
        double integral = disc * k[0];
        for (int step = 1; step <= radii.LastWithin(2 * h); step++)
        {
            double midpoint = radii[step] - radii.Step / 2;
            integral += Overlap(h, midpoint) * (k[step] - k[step - 1]);
        }

        return (inverseIntensity - 2 * k[radii.LastWithin(h)]) / disc + integral / (disc * disc);
    }

    /// <summary>The area common to two discs of radius h whose centres are t apart: 2h² (acos y − y √(1 − y²)), with y = t / 2h.</summary>
    private static double Overlap(double h, double t)
    {
        double y = t / (2 * h);
        return 2 * h * h * (Math.Acos(y) - y * Math.Sqrt(1 - y * y));
    }
}
