using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Predictive;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>Under a what-if, a response becomes a trend in its covariates, plus a multiple of itself, plus noise.</summary>
[MessagePackObject]
internal sealed record Shift(
    [property: Key(0)] double[] Coefficients,
    [property: Key(1)] double Slope,
    [property: Key(2)] double NoiseVariance
);

/// <param name="Shifts">For each of <see cref="SurfaceShape.Shifted"/>.</param>
/// <param name="Bioclimate">The responses that are Io and Ic; empty unless both are there.</param>
[MessagePackObject]
internal sealed record PosteriorModel(
    [property: Key(0)] PosteriorData Posterior,
    [property: Key(1)] SurfaceShape Shape,
    [property: Key(2)] Question[] Questions,
    [property: Key(3)] Shift[] Shifts,
    [property: Key(4)] int[] Bioclimate
);

/// <summary>A posterior gives the responses a mixture of normal distributions at each target, one for each draw.</summary>
internal sealed class PosteriorPredictor : IPredictor
{
    public const string Name = "bayes.map/2";

    private readonly PosteriorModel _model;
    private readonly Coregionalisation _posterior;
    private readonly SurfaceRow _row;
    private readonly Summariser[] _summarisers;
    private readonly BioclimateProbabilities? _bioclimates;

    public PosteriorPredictor(PosteriorModel model)
    {
        _model = model;
        _posterior = model.Posterior.ToPosterior();
        _row = new SurfaceRow(model.Shape);
        _summarisers = Array.ConvertAll(model.Questions, question => new Summariser(question));
        _bioclimates = model.Bioclimate is [int io, int ic] ? new(_summarisers[io].Transform, _summarisers[ic].Transform) : null;
    }

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        using var predictor = new TilePredictor(_posterior, targets.Frame.Sites, targets.Columns, cancellation: cancellation);
        ShiftedPredictive[] shifted =
        [
            .. _model.Shifts.Select(shift => new ShiftedPredictive(_posterior.DrawCount, shift.Slope, shift.NoiseVariance)),
        ];
        for (int target = 0; target < targets.Count; target++)
        {
            cancellation.ThrowIfCancellationRequested();
            predictor.MoveTo(target);
            Span<double> row = rows[target];
            Summarise(predictor, row);
            Classify(predictor, row);
            foreach ((int i, int j) in _model.Shape.Shifted.Index())
            {
                double trend = _model.Shifts[i].Coefficients.Select((beta, c) => beta * targets.Columns[j][c][target]).Sum();
                double[] changes = shifted[i].Changes(predictor[j], trend, _summarisers[j].Thresholds);
                changes.AsSpan(0, _row.Changes[i].Count).CopyTo(_row.Changes[i].Of(row));
                changes.AsSpan(_row.Changes[i].Count).CopyTo(_row.ShiftedClasses[i].Of(row));
            }

            _row.Derive(row);
        }
    }

    private void Summarise(TilePredictor predictor, Span<double> row)
    {
        for (int j = 0; j < _summarisers.Length; j++)
        {
            _summarisers[j].Summarise(predictor[j], _row.Summaries[j].Of(row));
            (row[_row.Effects[j][0]], row[_row.Effects[j][1]]) = predictor.SpatialEffect(j);
        }
    }

    /// <remarks>The classes of pairs need each response's distribution function, so that is computed once for both.</remarks>
    private void Classify(TilePredictor predictor, Span<double> row)
    {
        var classes = new ClassProbabilities[_summarisers.Length];
        foreach (int j in _row.Classified)
        {
            classes[j] = new(predictor[j], _summarisers[j].Thresholds);
            classes[j].ToArray().CopyTo(_row.Classes[j].Of(row));
        }

        foreach ((int pair, (int first, int second)) in _row.PairsOfResponses.Index())
        {
            ClassProbabilities
                .Pairs(classes[first], classes[second], predictor.Covariances(second, first))
                .CopyTo(_row.Pairs[pair].Of(row));
        }

        if (_model.Bioclimate is [int io, int ic])
        {
            ReadOnlySpan<double> covariances = predictor.Covariances(Math.Max(io, ic), Math.Min(io, ic));
            _bioclimates!.Of(predictor[io], predictor[ic], covariances).CopyTo(_row.Bioclimates.Of(row));
        }
    }
}
