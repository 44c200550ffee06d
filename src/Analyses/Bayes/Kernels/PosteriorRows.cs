using ActorGeo.Analyses.Surfaces;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>Fills the predicted columns of a map's rows from one posterior. Threads may share it, each with its own tile.</summary>
internal sealed class PosteriorRows
{
    private readonly PosteriorModel _model;
    private readonly Coregionalisation _posterior;
    private readonly SurfaceRow _row;
    private readonly Summariser[] _summarisers;
    private readonly Coregionalisation?[] _presences;
    private readonly BioclimateProbabilities? _bioclimates;

    public PosteriorRows(PosteriorModel model)
    {
        _model = model;
        _posterior = model.Posterior.ToPosterior();
        _presences = [.. _posterior.Fits.Select(fit => fit.Presence is null ? null : new Coregionalisation([fit.Presence]))];
        _row = new SurfaceRow(model.Shape);
        _summarisers = Array.ConvertAll(model.Questions, question => new Summariser(question));
        _bioclimates = model.Bioclimate is [int io, int ic] ? new(_summarisers[io].Transform, _summarisers[ic].Transform) : null;
    }

    /// <param name="columns">For each response, the columns of its design at the targets.</param>
    public Tile Begin(Site[] targets, double[][][] columns, CancellationToken cancellation) =>
        new(
            new TilePredictor(_posterior, targets, columns, cancellation: cancellation),
            columns,
            Array.ConvertAll(_model.Shifts, shift => new ShiftedPredictive(_posterior.DrawCount, shift.Slope, shift.NoiseVariance)),
            [
                .. _presences.Zip(
                    columns,
                    (own, design) => own is null ? null : new TilePredictor(own, targets, [design], cancellation: cancellation)
                ),
            ]
        );

    /// <summary>It leaves the tile's predictor at the target.</summary>
    public void Fill(Tile tile, int target, Span<double> row)
    {
        TilePredictor predictor = tile.Predictor;
        predictor.MoveTo(target);
        Summarise(predictor, row);
        Classify(predictor, row);
        AllowForAbsence(tile, target, row);
        foreach ((int i, int j) in _model.Shape.Shifted.Index())
        {
            double trend = _model.Shifts[i].Coefficients.Select((beta, c) => beta * tile.Columns[j][c][target]).Sum();
            double[] changes = tile.Shifted[i].Changes(predictor[j], trend, _summarisers[j].Thresholds);
            changes.AsSpan(0, _row.Changes[i].Count).CopyTo(_row.Changes[i].Of(row));
            changes.AsSpan(_row.Changes[i].Count).CopyTo(_row.ShiftedClasses[i].Of(row));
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

    /// <summary>
    /// Replaces what was written of a hurdle's amount by that of the amount with its zeros. Such responses are independent.
    /// </summary>
    private void AllowForAbsence(Tile tile, int target, Span<double> row)
    {
        for (int j = 0; j < _presences.Length; j++)
        {
            if (tile.Presences[j] is { } presence)
            {
                presence.MoveTo(target);
                var hurdle = new HurdlePredictive(presence[0].Moments(Transform.Logit).Mean, tile.Predictor[j]);
                _summarisers[j].Summarise(hurdle, _row.Summaries[j].Of(row));
                _summarisers[j].Classify(hurdle, _row.Classes[j].Of(row));
            }
        }

        for (int pair = 0; pair < _row.Pairs.Length; pair++)
        {
            (int first, int second) = _row.PairsOfResponses[pair];
            for (int i = 0; (_presences[first] ?? _presences[second]) is not null && i < _row.Pairs[pair].Count; i++)
            {
                (int a, int b) = Math.DivRem(i, _row.Classes[second].Count);
                row[_row.Pairs[pair][i]] = row[_row.Classes[first][a]] * row[_row.Classes[second][b]];
            }
        }
    }

    /// <param name="Presences">For each response, that of its presence if it is a hurdle.</param>
    internal sealed record Tile(TilePredictor Predictor, double[][][] Columns, ShiftedPredictive[] Shifted, TilePredictor?[] Presences)
        : IDisposable
    {
        public void Dispose() => Array.ForEach([Predictor, .. Presences], own => own?.Dispose());
    }
}
