using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <inheritdoc cref="Kernels.RealisationData"/>
/// <param name="Levels">For each response, the level about which its floats are held.</param>
[MessagePackObject]
internal sealed record StoredRealisations(
    [property: Key(0)] BlobRange[][][] Batches,
    [property: Key(1)] int Count,
    [property: Key(2)] double[] Levels,
    [property: Key(3)] SurfaceShape Shape,
    [property: Key(4)] Question[] Questions
);

/// <summary>Summarises the realisations that an earlier stage has stored.</summary>
internal sealed class RealisationPredictor(StoredRealisations model, IJobStorage storage) : IPredictor
{
    public const string Name = "simulate.map/1";

    public const int BytesPerBatch = sizeof(float) * FieldSimulator.Batch;

    private readonly SurfaceRow _row = new(model.Shape);

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        for (int a = 0; a < model.Questions.Length; a++)
        {
            cancellation.ThrowIfCancellationRequested();
            Realisations[] layers = [.. model.Batches[0][a].Select((_, layer) => Read(a, layer, targets))];
            var exact = new Summariser(model.Questions[a]);
            Summarise(a, layers, new(model.Questions[a]) { Thresholds = Array.ConvertAll(exact.Thresholds, layers[^1].Least) }, rows);
        }

        for (int target = 0; target < targets.Count; target++)
        {
            _row.Derive(rows[target]);
        }
    }

    private Realisations Read(int response, int layer, TargetBatch targets)
    {
        var realisations = new Realisations(model.Count, model.Levels[response]);
        foreach (BlobRange[][] batch in model.Batches)
        {
            realisations.Add(
                storage.Get(batch[response][layer].Slice((long)BytesPerBatch * targets.FirstRank, BytesPerBatch * targets.Count))
            );
        }

        return realisations;
    }

    /// <param name="layers">The first is the average on the formula's scale, and the last that on the data's, transformed.</param>
    [MethodImpl(Simd.Hot)]
    private void Summarise(int a, Realisations[] layers, Summariser summariser, Rows rows)
    {
        Realisations values = layers[^1];
        for (int target = 0; target < rows.Count; target++)
        {
            Span<double> row = rows[target];
            if (double.IsNaN(values.At(target, 0)))
            {
                continue;
            }

            var predictive = new SamplePredictive(values.Sorted(target));
            summariser.Summarise(predictive, _row.Summaries[a].Of(row));
            summariser.Classify(predictive, _row.Classes[a].Of(row));
            if (layers.Length > 1)
            {
                (double mean, double sd) = new SamplePredictive(layers[0].Sorted(target)).Moments(Transform.Identity);
                row[_row.ColumnOf(a, Statistic.ModelMean)] = mean;
                row[_row.ColumnOf(a, Statistic.ModelSd)] = sd;
            }

            foreach (Columns leading in (ReadOnlySpan<Columns>)[_row.Kept[a], _row.Drawn[a]])
            {
                for (int r = 0; r < leading.Count; r++)
                {
                    row[leading[r]] = summariser.Transform.Invert(values.At(target, r));
                }
            }
        }
    }
}
