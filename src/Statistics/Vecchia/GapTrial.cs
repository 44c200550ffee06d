using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Rows that a gap hides, ready to be kriged from the rest under one model after another.</summary>
/// <param name="Sample">Of the likelihood of the rest, for the trend.</param>
/// <param name="Hidden">Each with its surroundings.</param>
internal sealed record GapTrial(TermBlock[] Sample, TermBlock Hidden)
{
    /// <param name="scored">Those of the hidden rows that are predicted.</param>
    public static GapTrial Of(Observations data, int[] hidden, int[] scored, int neighbours)
    {
        int[] rest = [.. Enumerable.Range(0, data.Sites.Length).Except(hidden)];
        var sets = new ConditioningSets(data.Subset(rest), neighbours);
        Surroundings.Search search = new Surroundings(data.Sites.At(rest), sets.Order, neighbours, Metric.Plain).NewSearch();
        return new(sets.Sample(), TermBlock.Cut(data, scored, row => rest.At(search(data.Sites[row], -1).ToArray())));
    }

    /// <summary>The mean CRPS of the hidden rows.</summary>
    public double Loss(CovarianceFunction covariance, CancellationToken cancellation)
    {
        double[][] columns = Hidden.Columns;
        double[] factor = TermSums.Total(Sample.Select(block => block.Sum(covariance, cancellation))).Factor(),
            innovations = new double[columns.Length];
        double total = 0;
        void Score(int term, KrigingWeights solution)
        {
            for (int k = 0; k < columns.Length; k++)
            {
                innovations[k] = columns[k][term] - solution.Apply(columns[k]);
            }

            // The factor's last row takes the estimated trend out of the value; the rows before it give that estimate's variance.
            SmallCholesky.SolveLower(factor, columns.Length, innovations);
            double variance = Math.Max(0, solution.Variance) + Vectors.Dot(innovations.AsSpan(..^1), innovations);
            total += new NormalPredictive(0, covariance.Scales[0] * Math.Sqrt(variance)).Score(innovations[^1] * factor[^1]).Crps;
        }

        Hidden.Visit(covariance, Score, cancellation);
        return total / Hidden.Sets.Length;
    }
}
