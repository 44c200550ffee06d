using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Predictive;

/// <summary>A predictive distribution beside the value that was observed.</summary>
/// <param name="Lower">With <paramref name="Upper"/>, the central 95% interval.</param>
internal readonly record struct ForecastScore(double Observed, double Mean, double Sd, double Lower, double Upper, double Crps)
{
    public double Error => Observed - Mean;

    public bool IsCovered => Lower <= Observed && Observed <= Upper;

    /// <summary>The interval score of Gneiting and Raftery (2007): the width, and 2 / 0.05 times any miss.</summary>
    public double IntervalScore => Upper - Lower + 40 * Math.Max(0, Math.Max(Lower - Observed, Observed - Upper));

    /// <remarks>
    /// CRPS = E|Y − y| − ½ E|Y − Y′|. The first term is exact, and so is the second for a mixture of up to 64. In a larger one each
    /// component is paired with some others, evenly spaced, so the error is that of a Monte Carlo mean over thousands of pairs.
    /// </remarks>
    public static ForecastScore Of(NormalMixture mixture, double observed)
    {
        double crps = mixture.Average(new Distance(observed)).First - Differences(mixture).Average(new Distance(0)).First / 2;
        return new(observed, mixture.Mean, mixture.Sd, mixture.Quantile(0.025), mixture.Quantile(0.975), Math.Max(0, crps));
    }

    public ForecastScore Shift(double by) => new(Observed + by, Mean + by, Sd, Lower + by, Upper + by, Crps);

    [MethodImpl(Simd.Hot)]
    private static NormalMixture Differences(NormalMixture mixture)
    {
        const int Pairs = 4096;
        int count = mixture.Count;
        int partners = Math.Clamp(Pairs / count, 1, count);
        var differences = new NormalMixture(count * partners);
        Span<double> means = mixture.Means,
            variances = mixture.Variances,
            weights = mixture.Weights;
        Span<double> pairMeans = differences.Means,
            pairVariances = differences.Variances,
            pairWeights = differences.Weights;
        double total = 0;
        for (int partner = 0, pair = 0; partner < partners; partner++)
        {
            int offset = (2 * partner + 1) * count / (2 * partners);
            for (int i = 0, j = offset; i < count; i++, pair++, j = j + 1 < count ? j + 1 : 0)
            {
                pairMeans[pair] = means[i] - means[j];
                pairVariances[pair] = variances[i] + variances[j];
                pairWeights[pair] = weights[i] * weights[j] + 1e-300;
                total += pairWeights[pair];
            }
        }

        foreach (ref double weight in pairWeights)
        {
            weight /= total;
        }

        differences.Prepare();
        return differences;
    }

    /// <summary>E|Y − x| for a normal Y.</summary>
    private readonly struct Distance(double x) : IComponentFunction
    {
        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T offset = mean - x,
                z = offset * inverseSd,
                density = LaneMath.NormalDensity(z);
            return (T.MultiplyAdd(offset, T.MultiplyAdd(LaneMath.NormalCdf(z, density), 2.0, -1.0), sd * density * 2.0), 0.0);
        }
    }
}

/// <summary>The scores of a validation, over all of its points.</summary>
internal sealed record ValidationScores(double Rmse, double Mae, double R2, double Crps, double Coverage95, double Interval95)
{
    public static ValidationScores Of(IReadOnlyList<ForecastScore> points)
    {
        if (points.Count == 0)
        {
            return new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
        }

        double mean = points.Average(point => point.Observed),
            squared = points.Average(point => point.Error * point.Error);
        double variance = points.Average(point => (point.Observed - mean) * (point.Observed - mean));
        return new(
            Math.Sqrt(squared),
            points.Average(point => Math.Abs(point.Error)),
            variance > 0 ? 1 - squared / variance : double.NaN,
            points.Average(point => point.Crps),
            points.Average(point => point.IsCovered ? 1.0 : 0.0),
            points.Average(point => point.IntervalScore)
        );
    }
}
