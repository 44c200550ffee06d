using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>Where each study's relative risk stands in a target's row.</summary>
/// <param name="First">The column after the intensities.</param>
[MessagePackObject]
internal sealed record RiskRow([property: Key(0)] int First)
{
    /// <summary>The level of each tolerance contour. The excess keeps a p-value of 0.025 inside it, even as a float.</summary>
    public const double Tail = 0.025 + 1e-7;

    public static readonly string[] Columns = ["log_risk", "p_value", "p_higher", "p_lower"];

    /// <summary>The targets inside the tolerance contour of a one-sided p-value.</summary>
    public static Tally Significant(int column) => new(column, 0, Tail);

    public int LogRisk(int study) => First + study * Columns.Length;

    public int PValue(int study) => LogRisk(study) + 1;

    public int Higher(int study) => LogRisk(study) + 2;

    public int Lower(int study) => LogRisk(study) + 3;
}

/// <param name="Estimates">For each study, the log relative risk at every target, by rank: as observed, and after each relabelling.</param>
[MessagePackObject]
internal sealed record StoredRisks([property: Key(0)] RiskRow Row, [property: Key(1)] BlobRange[][] Estimates)
{
    /// <summary>Estimates this close differ by rounding, and a tie counts against rejection.</summary>
    private const double Tie = 1e-9;

    /// <summary>Ranks the observed risk among those of the relabellings, target by target.</summary>
    public void Predict(IJobStorage storage, TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        foreach ((int study, BlobRange[] replicates) in Estimates.Index())
        {
            double[] observed = storage.Doubles(replicates[0], targets.FirstRank, targets.Count);
            int[] asHigh = new int[targets.Count];
            int[] asLow = new int[targets.Count];
            foreach (BlobRange replicate in replicates)
            {
                cancellation.ThrowIfCancellationRequested();
                double[] risks = storage.Doubles(replicate, targets.FirstRank, targets.Count);
                for (int target = 0; target < risks.Length; target++)
                {
                    asHigh[target] += risks[target] < observed[target] - Tie ? 0 : 1;
                    asLow[target] += risks[target] > observed[target] + Tie ? 0 : 1;
                }
            }

            foreach (int target in Enumerable.Range(0, targets.Count).Where(target => !double.IsNaN(observed[target])))
            {
                double higher = (double)asHigh[target] / replicates.Length;
                double lower = (double)asLow[target] / replicates.Length;
                Span<double> row = rows[target];
                row[Row.LogRisk(study)] = observed[target];
                row[Row.PValue(study)] = Math.Min(1, 2 * Math.Min(higher, lower));
                row[Row.Higher(study)] = higher;
                row[Row.Lower(study)] = lower;
            }
        }
    }
}
