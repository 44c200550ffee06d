namespace ActorGeo.Statistics.Numerics;

/// <summary>Weights that are given by their logarithms, and even samples from them.</summary>
internal static class Weighting
{
    /// <summary>log Σ exp(value).</summary>
    public static double LogSum(double[] logWeights)
    {
        double greatest = logWeights.Max();
        return double.IsFinite(greatest) ? greatest + Math.Log(logWeights.Sum(logWeight => Math.Exp(logWeight - greatest))) : greatest;
    }

    /// <summary>Weights that add up to 1.</summary>
    public static double[] Normalise(double[] logWeights)
    {
        double logTotal = LogSum(logWeights);
        return Array.ConvertAll(logWeights, logWeight => Math.Exp(logWeight - logTotal));
    }

    /// <summary>Lays the weights end to end, and gives the item at the middle of each of so many equal parts.</summary>
    public static int[] Systematic(double[] weights, int count) =>
        At(weights, Enumerable.Range(0, count).Select(part => (part + 0.5) / count));

    /// <summary>A sequence between 0 and 1 whose every beginning is spread evenly.</summary>
    public static double GoldenShare(int number) => (0.5 + number * (Math.Sqrt(5) - 1) / 2) % 1;

    /// <summary>Items that are in some order, rearranged so that the first few already span it.</summary>
    public static T[] Scatter<T>(T[] items)
    {
        var scattered = new T[items.Length];
        foreach ((int rank, int place) in Enumerable.Range(0, items.Length).OrderBy(GoldenShare).Index())
        {
            scattered[place] = items[rank];
        }

        return scattered;
    }

    /// <summary>Lays the weights end to end, and gives the item at each of some shares of their length.</summary>
    public static int[] At(double[] weights, IEnumerable<double> shares)
    {
        double[] cumulative = Vectors.CumulativeSums(weights);
        return [.. shares.Select(share => Array.FindIndex(cumulative, sum => sum > share * cumulative[^1]))];
    }
}
