using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

internal static class PredictionStage
{
    /// <summary>Tiles stream into the output as they are folded.</summary>
    public static Stage Of(BayesJob job, PosteriorData posterior, SurfaceOutput output)
    {
        Question Ask(Response response) =>
            new(TransformData.Of(response.Formula.Transform), response.Classes?.Breaks, job.WhatIf?.Shifts.GetValueOrDefault(response));
        UsableTargets targets = output.Plan.Targets;
        Tiling tiles = new Workload(job).Tiles(targets.Count);
        TileData Tile(Frame frame) => new(PlacesData.Of(frame.Sites), job.CovariatesAt(frame));
        return new Stage
        {
            Title = "Predicting",
            Worker = WorkerKind.Tile,
            Kernel = PredictionKernel.Name,
            Input = Packing.Pack(new PredictionPlan(posterior, [.. job.Responses.Select(Ask)], job.Bioclimate)),
            Units = tiles.Count,
            UnitInput = unit => Packing.Pack(Tile(targets.Set.Read(targets[tiles[unit]]))),
            Fold = (unit, outputs) =>
            {
                foreach ((int place, TargetResult result) in targets[tiles[unit]].Zip(Packing.Unpack<TargetResult[]>(outputs[0])))
                {
                    output.Add(place, result);
                }
            },
        };
    }
}
