using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

/// <param name="Layers">For each predicted column, its spline at every cell, by rank.</param>
[MessagePackObject]
internal sealed record SplineLayers([property: Key(0)] SurfaceShape Shape, [property: Key(1)] BlobRange[] Layers);

/// <summary>
/// Makes rows of the splines. They were fitted one by one, which can leave quantiles out of order and probabilities short of 1.
/// </summary>
internal sealed class SplinePredictor(SplineLayers model, IJobStorage storage) : IPredictor
{
    public const string Name = "surface.map/1";

    private readonly SurfaceRow _row = new(model.Shape);

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        foreach ((int column, BlobRange layer) in model.Layers.Index())
        {
            foreach ((int cell, double value) in storage.Doubles(layer, targets.FirstRank, targets.Count).Index())
            {
                rows[cell][column] = value;
            }
        }

        Columns[] distributions = [.. _row.Classes, .. _row.Pairs, _row.Bioclimates, .. _row.ShiftedClasses];
        for (int cell = 0; cell < targets.Count; cell++)
        {
            foreach (Columns summary in _row.Summaries)
            {
                summary.Of(rows[cell])[(int)Statistic.Q025..((int)Statistic.Q975 + 1)].Sort();
            }

            foreach (Columns probabilities in distributions)
            {
                Normalise(probabilities.Of(rows[cell]));
            }

            _row.Derive(rows[cell]);
        }
    }

    private static void Normalise(Span<double> probabilities)
    {
        double total = 0;
        foreach (double p in probabilities)
        {
            total += p;
        }

        foreach (ref double p in probabilities)
        {
            p /= total;
        }
    }
}
