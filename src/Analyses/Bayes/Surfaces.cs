using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The prediction stage. Tiles stream into the result files as they are folded.</summary>
internal sealed class Surfaces : IDisposable
{
    private readonly BayesJob _job;
    private readonly TargetSet _targets;
    private readonly List<(ITargetWriter Writer, Func<TargetResult, double[]> Values)> _files = [];

    public Surfaces(BayesJob job, TargetSet targets, ResultFolder results)
    {
        (_job, _targets) = (job, targets);
        Response[] classified = [.. job.Responses.Where(response => response.Classes is not null)];
        Digest = new SurfaceDigest(targets.Image(), classified);
        void Add(ResultLayout layout, Func<TargetResult, double[]> values)
        {
            if (layout.Count > 0)
            {
                _files.Add((targets.Open(results, layout), values));
            }
        }

        string[][] responses = [.. job.Responses.Select(response => new[] { response.Name })];
        string[][][] classes =
        [
            .. classified.Select(response => response.Classes!.Names.Select(name => new[] { response.Name, name }).ToArray()),
        ];
        string[][] pairs =
        [
            .. TargetResult
                .PairsOf(classes.Length)
                .SelectMany(p => classes[p.First].SelectMany(a => classes[p.Second].Select(string[] (b) => [.. a, .. b]))),
        ];
        Add(new("predictions", ["response"], responses, TargetResult.SummaryColumns), result => result.Summaries);
        Add(new("spatial_effect", ["response"], responses, ["mean", "sd"]), result => result.Effects);
        Add(new("probabilities", ["response", "class"], [.. classes.SelectMany(c => c)], ["probability"]), result =>
            [.. result.Classes.SelectMany(c => c)]
        );
        Add(new("joint_probabilities", ["response", "class", "with", "with_class"], pairs, ["probability"]), result =>
            [.. result.Pairs.SelectMany(p => p)]
        );
        Add(
            new("classes", ["response"], [.. classified.Select(response => new[] { response.Name })], ["class", "probability", "entropy"])
            {
                Coded = (0, (response, number) => classified[response].Classes!.Names[number - 1]),
            },
            result =>
                [
                    .. result.Classes.SelectMany(p =>
                        new[] { SurfaceDigest.Likeliest(p) + 1, p.Max(), p.Sum(q => q is > 0 and < 1 ? -q * Math.Log2(q) : 0) }
                    ),
                ]
        );
    }

    public SurfaceDigest Digest { get; }

    public Stage Stage(PosteriorData posterior)
    {
        static Question Ask(Transform transform, double[]? breaks) => new([transform.Power, transform.Shift, transform.Divisor], breaks);
        Tiling tiles = new Workload(_job).Tiles(_job.UsableTargets.Length);
        return new Stage
        {
            Title = "Predicting",
            Worker = WorkerKind.Tile,
            Kernel = PredictionKernel.Name,
            Input = Packing.Pack(
                new PredictionPlan(posterior, [.. _job.Responses.Select(r => Ask(r.Formula.Transform, r.Classes?.Breaks))])
            ),
            Units = tiles.Count,
            UnitInput = unit => Packing.Pack(TileData.Of(_targets.Frame.Sites, _job.TargetCovariates, _job.UsableTargets[tiles[unit]])),
            Fold = (unit, outputs) =>
            {
                foreach (
                    (int place, TargetResult result) in _job.UsableTargets[tiles[unit]].Zip(Packing.Unpack<TargetResult[]>(outputs[0]))
                )
                {
                    _files.ForEach(file => file.Writer.Write(place, file.Values(result)));
                    Digest.Add(place, result);
                }
            },
        };
    }

    public void Complete() => _files.ForEach(file => file.Writer.Complete());

    public void Dispose() => _files.ForEach(file => file.Writer.Dispose());
}
