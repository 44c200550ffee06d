using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>What is asked of one response.</summary>
/// <param name="Transform">Its power, shift and divisor.</param>
/// <param name="Breaks">On the data's scale; null without classes.</param>
[MessagePackObject]
internal sealed record Question([property: Key(0)] double[] Transform, [property: Key(1)] double[]? Breaks);

[MessagePackObject]
internal sealed record PredictionPlan([property: Key(0)] PosteriorData Posterior, [property: Key(1)] Question[] Questions);

/// <summary>Units are tiles: <see cref="TileData"/> in, a <see cref="TargetResult"/> for each place out.</summary>
internal sealed class PredictionKernel : IKernel
{
    public const string Name = "bayes.predict/1";

    private readonly Coregionalisation _model;
    private readonly Transform[] _transforms;
    private readonly (int Response, double[] Thresholds)[] _classified;

    public PredictionKernel(byte[] stageInput)
    {
        PredictionPlan plan = Packing.Unpack<PredictionPlan>(stageInput);
        _model = plan.Posterior.ToPosterior();
        _transforms =
        [
            .. plan.Questions.Select(question => new Transform(question.Transform[0], question.Transform[1], question.Transform[2])),
        ];
        _classified =
        [
            .. plan
                .Questions.Index()
                .Where(q => q.Item.Breaks is not null)
                .Select(q => (q.Index, q.Item.Breaks!.Select(_transforms[q.Index].Threshold).ToArray())),
        ];
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        TileData tile = Packing.Unpack<TileData>(input);
        using TilePredictor predictor = tile.Predict(_model, cancellation);
        var results = new TargetResult[tile.Places.X.Length];
        for (int target = 0; target < results.Length; target++)
        {
            cancellation.ThrowIfCancellationRequested();
            predictor.MoveTo(target);
            results[target] = Summarise(predictor);
        }

        return new StepResult(Packing.Pack(results), []);
    }

    private TargetResult Summarise(TilePredictor predictor)
    {
        List<double> summaries = [],
            effects = [];
        foreach ((int j, Transform transform) in _transforms.Index())
        {
            NormalMixture predictive = predictor[j];
            double Quantile(double p) => transform.Invert(predictive.Quantile(p));
            (double mean, double sd) = DataScale.Moments(predictive, transform);
            (double effectMean, double effectSd) = predictor.SpatialEffect(j);
            summaries.AddRange(mean, sd, Quantile(0.025), Quantile(0.5), Quantile(0.975), predictive.Mean, predictive.Sd);
            effects.AddRange(effectMean, effectSd);
        }

        ClassProbabilities[] classes = [.. _classified.Select(c => new ClassProbabilities(predictor[c.Response], c.Thresholds))];
        return new TargetResult(
            [.. summaries],
            [.. effects],
            [.. classes.Select(probabilities => Enumerable.Range(0, probabilities.Count).Select(c => probabilities[c]).ToArray())],
            [
                .. TargetResult
                    .PairsOf(classes.Length)
                    .Select(pair =>
                        ClassProbabilities.Pairs(
                            classes[pair.First],
                            classes[pair.Second],
                            predictor.Covariances(_classified[pair.Second].Response, _classified[pair.First].Response)
                        )
                    ),
            ]
        );
    }
}
