using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>Where each study's results stand in a target's row: first all the estimates with their bands, then all the chances.</summary>
/// <param name="Studies">A study counts once for each time at which it is mapped.</param>
/// <param name="Replicates">Of the bootstrap; 0 without bands.</param>
/// <param name="Levels">The intensities whose exceedance is mapped.</param>
[MessagePackObject]
internal sealed record IntensityRow([property: Key(0)] int Studies, [property: Key(1)] int Replicates, [property: Key(2)] double[] Levels)
{
    [IgnoreMember]
    public string[] Columns => Replicates == 0 ? ["intensity"] : ["intensity", "se", "lower", "upper"];

    [IgnoreMember]
    public int Width => Chance(Studies, 0);

    public int Estimate(int study) => study * (Replicates == 0 ? 1 : 4);

    public int Error(int study) => Estimate(study) + 1;

    public int Lower(int study) => Estimate(study) + 2;

    public int Upper(int study) => Estimate(study) + 3;

    public int Chance(int study, int level) => Estimate(Studies) + study * Levels.Length + level;

    /// <summary>The targets at which a level is exceeded with a probability of 95% or more.</summary>
    public Tally Exceeded(int study, int level) => new(Chance(study, level), 0.95, 2);
}

/// <param name="Estimates">For each study and replicate, its estimate at every target, by rank.</param>
[MessagePackObject]
internal sealed record StoredIntensities(
    [property: Key(0)] IntensityRow Row,
    [property: Key(1)] BlobRange[][] Estimates,
    [property: Key(2)] StoredRisks? Risks
);

/// <summary>Folds the replicates that an earlier stage has stored into bands, chances of exceedance and p-values.</summary>
internal sealed class IntensityPredictor(StoredIntensities model, IJobStorage storage) : IPredictor
{
    public const string Name = "patterns.intensity-map/2";

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        model.Risks?.Predict(storage, targets, rows, cancellation);
        IntensityRow at = model.Row;
        foreach ((int study, BlobRange[] replicates) in model.Estimates.Index())
        {
            foreach ((int target, double estimate) in storage.Doubles(replicates[0], targets.FirstRank, targets.Count).Index())
            {
                rows[target][at.Estimate(study)] = estimate;
            }

            if (at.Replicates == 0)
            {
                continue;
            }

            var bootstrap = new BootstrapBands(targets.Count, MonteCarlo.Rank(at.Replicates, 0.05), at.Levels);
            foreach (BlobRange replicate in replicates.Skip(1))
            {
                cancellation.ThrowIfCancellationRequested();
                bootstrap.Add(storage.Doubles(replicate, targets.FirstRank, targets.Count));
            }

            for (int target = 0; target < targets.Count; target++)
            {
                Span<double> row = rows[target];
                row[at.Error(study)] = bootstrap.StandardError(target);
                (row[at.Lower(study)], row[at.Upper(study)]) = bootstrap.Band(target);
                for (int level = 0; level < at.Levels.Length; level++)
                {
                    row[at.Chance(study, level)] = bootstrap.ChanceAbove(target, level);
                }
            }
        }
    }
}
