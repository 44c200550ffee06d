using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Distance = MathNet.Numerics.Distance;
using Integrate = MathNet.Numerics.Integrate;

namespace ActorGeo.Statistics.Patterns.Fitting;

internal enum ClusterFamily
{
    Thomas = 0,
    Matern = 1,
    LogGaussian = 2,
}

/// <summary>The clustering of a Cox process whose intensity is a given trend (Waagepetersen 2007).</summary>
/// <param name="Strength">
/// κ, the intensity of the parents; or the variance of a log-Gaussian process, whose covariance is exponential.
/// </param>
/// <param name="Scale">The standard deviation or radius of a cluster, or the range of the covariance.</param>
internal sealed record ClusterModel(ClusterFamily Family, double Strength, double Scale)
{
    /// <summary>The variance of K grows with r, and this power evens it out. It is the usual choice for clustered patterns.</summary>
    private const double Exponent = 0.25;

    /// <summary>The values among which a fit looks.</summary>
    public static (Interval Strength, Interval Scale) Limits(ClusterFamily family, Window window, int events, Radii radii)
    {
        // K cannot tell apart scales far below its step, or far beyond its last radius.
        var scales = new Interval(radii.Step / 4, 2 * radii.Max);
        if (family != ClusterFamily.LogGaussian)
        {
            // From half a parent in the window to twenty for each event, which is nearly a Poisson process.
            return (new(0.5 / window.Area, 20.0 * (events + 1) / window.Area), scales);
        }

        // A field is simulated on a grid, which cannot show a range shorter than its cells.
        double side = window.Bounds.LongerSide;
        return (new(1e-3, 9), new(Math.Max(scales.Low, side / GaussianField.MaxSide), Math.Max(scales.High, side / 8)));
    }

    /// <summary>Minimum contrast (Diggle and Gratton 1984): the least Σ (K^¼ − model^¼)², from the best of a coarse search.</summary>
    public static ClusterModel Fit(ClusterFamily family, double[] k, Radii radii, (Interval Strength, Interval Scale) limits)
    {
        // The sine keeps each parameter's logarithm within its limits.
        static double Within(Interval span, double angle) => span.Low * Math.Pow(span.High / span.Low, (1 + Math.Sin(angle)) / 2);
        ClusterModel At(Vector<double> angles) => new(family, Within(limits.Strength, angles[0]), Within(limits.Scale, angles[1]));
        double[] roots = Array.ConvertAll(k, value => Math.Pow(value / (radii.Max * radii.Max), Exponent));
        Vector<double> best = Vector<double>.Build.Dense(2);
        double least = double.PositiveInfinity;
        double Contrast(Vector<double> angles)
        {
            double contrast = Distance.SSD(roots, Array.ConvertAll(At(angles).K(radii), value => Math.Sqrt(Math.Sqrt(value) / radii.Max)));
            if (contrast < least)
            {
                best = angles.Clone();
                least = contrast;
            }

            return contrast;
        }

        // The coarse search takes the centres of 8 × 8 cells, in the parameters' logarithms.
        for (int node = 0; node < 64; node++)
        {
            Contrast(Vector<double>.Build.Dense([Math.Asin((node / 8 - 3.5) / 4), Math.Asin((node % 8 - 3.5) / 4)]));
        }

        try
        {
            NelderMeadSimplex.Minimum(ObjectiveFunction.Value(Contrast), best, Vector<double>.Build.Dense([0.1, 0.1]), 1e-9, 1000);
        }
        catch (MaximumIterationsException)
        {
            // The contrast is flat along a ridge, and the best point seen is as good as any on it.
        }

        return At(best);
    }

    public double[] K(Radii radii) =>
        Family switch
        {
            ClusterFamily.Thomas => radii.Map(r => Math.PI * r * r + (1 - Math.Exp(-r * r / (4 * Scale * Scale))) / Strength),
            ClusterFamily.Matern => radii.Map(r => Math.PI * r * r + ChanceWithinDisc(Math.Min(1, r / (2 * Scale))) / Strength),
            _ => LogGaussianK(radii),
        };

    /// <summary>The stationary process at the trend's peak, thinned.</summary>
    public IPointProcess Process(Window window, Surface trend)
    {
        double peak = trend.Values.Max();
        IPointProcess stationary = Family switch
        {
            ClusterFamily.Thomas => new NeymanScott(Strength, peak / Strength, new(KernelShape.Gaussian, Scale)),
            ClusterFamily.Matern => new NeymanScott(Strength, peak / Strength, new(KernelShape.Disc, Scale / 2)),
            _ => CoxProcess.LogGaussian(
                new GaussianField(window.Bounds, Scale, u => Math.Exp(-u)),
                Math.Log(peak) - Strength / 2,
                Strength,
                1
            ),
        };
        return new Thinned(stationary, 1 / peak, trend);
    }

    /// <summary>K(r) = ∫ 2πs g(s) ds from 0 to r, where the pair correlation is g(s) = exp(σ² e^(−s / scale)).</summary>
    private double[] LogGaussianK(Radii radii)
    {
        double Integrand(double s) => Math.Tau * s * Math.Exp(Strength * Math.Exp(-s / Scale));
        return Vectors.CumulativeSums(radii.Map(r => r == 0 ? 0 : Integrate.GaussLegendre(Integrand, r - radii.Step, r, 4)));
    }

    /// <summary>The chance that two uniform points of a disc are within z diameters of each other.</summary>
    private static double ChanceWithinDisc(double z) =>
        Math.Max(
            0,
            2 + ((8 * z * z - 4) * Math.Acos(z) - 2 * Math.Asin(z) + (4 * z * (1 - z * z) - 6 * z) * Math.Sqrt(1 - z * z)) / Math.PI
        );
}
