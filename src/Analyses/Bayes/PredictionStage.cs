using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes;

internal static class PredictionStage
{
    /// <summary>Tiles stream into the output as they are folded.</summary>
    public static Stage Of(BayesJob job, PosteriorData posterior, SurfaceOutput output)
    {
        static Question Ask(Transform transform, double[]? breaks) => new([transform.Power, transform.Shift, transform.Divisor], breaks);
        Tiling tiles = new Workload(job).Tiles(job.UsableTargets.Length);
        return new Stage
        {
            Title = "Predicting",
            Worker = WorkerKind.Tile,
            Kernel = PredictionKernel.Name,
            Input = Packing.Pack(
                new PredictionPlan(posterior, [.. job.Responses.Select(r => Ask(r.Formula.Transform, r.Classes?.Breaks))])
            ),
            Units = tiles.Count,
            UnitInput = unit =>
                Packing.Pack(TileData.Of(output.Plan.Targets.Frame.Sites, job.TargetCovariates, job.UsableTargets[tiles[unit]])),
            Fold = (unit, outputs) =>
            {
                foreach ((int place, TargetResult result) in job.UsableTargets[tiles[unit]].Zip(Packing.Unpack<TargetResult[]>(outputs[0])))
                {
                    output.Add(place, result);
                }
            },
        };
    }
}
