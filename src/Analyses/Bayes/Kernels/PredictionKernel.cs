using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>What is asked of one response.</summary>
/// <param name="Breaks">On the data's scale; null without classes.</param>
[MessagePackObject]
internal sealed record Question(
    [property: Key(0)] TransformData Transform,
    [property: Key(1)] double[]? Breaks,
    [property: Key(2)] Shift? Shift
);

/// <summary>Under a what-if, a response becomes a trend in its covariates, plus a multiple of itself, plus noise.</summary>
[MessagePackObject]
internal sealed record Shift(
    [property: Key(0)] double[] Coefficients,
    [property: Key(1)] double Slope,
    [property: Key(2)] double NoiseVariance
);

/// <param name="Bioclimate">The responses that are Io and Ic; empty unless both are there.</param>
[MessagePackObject]
internal sealed record PredictionPlan(
    [property: Key(0)] PosteriorData Posterior,
    [property: Key(1)] Question[] Questions,
    [property: Key(2)] int[] Bioclimate
);

/// <summary>Units are tiles: <see cref="TileData"/> in, a <see cref="TargetResult"/> for each place out.</summary>
internal sealed class PredictionKernel : IKernel
{
    public const string Name = "bayes.predict/3";

    private readonly Coregionalisation _model;
    private readonly Transform[] _transforms;
    private readonly (int Response, double[] Thresholds, Shift? Shift)[] _classified;
    private readonly (int Io, int Ic, BioclimateProbabilities Rule)? _bioclimate;

    public PredictionKernel(byte[] stageInput)
    {
        PredictionPlan plan = Packing.Unpack<PredictionPlan>(stageInput);
        _model = plan.Posterior.ToPosterior();
        _transforms = [.. plan.Questions.Select(question => question.Transform.ToTransform())];
        _classified =
        [
            .. plan
                .Questions.Index()
                .Where(q => q.Item.Breaks is not null)
                .Select(q => (q.Index, q.Item.Breaks!.Select(_transforms[q.Index].Threshold).ToArray(), q.Item.Shift)),
        ];
        _bioclimate = plan.Bioclimate is [int io, int ic] ? (io, ic, new(_transforms[io], _transforms[ic])) : null;
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        TileData tile = Packing.Unpack<TileData>(input);
        using TilePredictor predictor = tile.Predict(_model, cancellation);
        var results = new TargetResult[tile.Places.X.Length];
        var shifted = _classified
            .Where(c => c.Shift is not null)
            .Select(c =>
                (
                    c.Response,
                    c.Thresholds,
                    c.Shift!.Coefficients,
                    Predictive: new ShiftedPredictive(_model.DrawCount, c.Shift.Slope, c.Shift.NoiseVariance)
                )
            )
            .ToArray();
        for (int target = 0; target < results.Length; target++)
        {
            cancellation.ThrowIfCancellationRequested();
            predictor.MoveTo(target);
            results[target] = Summarise(predictor) with
            {
                Bioclimates = _bioclimate is var (io, ic, rule)
                    ? rule.Of(predictor[io], predictor[ic], predictor.Covariances(Math.Max(io, ic), Math.Min(io, ic)))
                    : [],
                Changes = Array.ConvertAll(shifted, s =>
                    s.Predictive.Changes(
                        predictor[s.Response],
                        s.Coefficients.Select((beta, c) => beta * tile.Covariates[s.Response][c][target]).Sum(),
                        s.Thresholds
                    )
                ),
            };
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
            [.. classes.Select(probabilities => probabilities.ToArray())],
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
