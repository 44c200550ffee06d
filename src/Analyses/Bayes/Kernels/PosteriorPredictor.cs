using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;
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

/// <summary>The posteriors of one model, or of the variants of a stack. A map has their responses' designs one after another.</summary>
[MessagePackObject]
internal sealed record PosteriorStack([property: Key(0)] PosteriorModel[] Models, [property: Key(1)] double[] Weights)
{
    /// <summary>The last model's posterior is kept, since unpacking its fields is dear.</summary>
    [IgnoreMember]
    private Tuple<int, Coregionalisation>? _last;

    /// <param name="number">Among the draws of all the models, one model after another.</param>
    public JointModel JointAt(int number)
    {
        int m = 0;
        while (number >= Models[m].Posterior.DrawCount)
        {
            number -= Models[m].Posterior.DrawCount;
            m++;
        }

        PosteriorModel model = Models[m];
        int firstDesign = m * model.Questions.Length;
        ResponseShift Shifted(int j, Shift shift) => new(j, firstDesign + j, shift.Coefficients, shift.Slope, shift.NoiseVariance);
        Tuple<int, Coregionalisation> last = _last is { } known && known.Item1 == m ? known : new(m, model.Posterior.ToPosterior());
        _last = last;
        return last.Item2.JointAt(number, firstDesign) with
        {
            Shifts = [.. model.Shape.Shifted.Zip(model.Shifts, Shifted)],
        };
    }
}

/// <summary>A posterior gives the responses a mixture of normal distributions at each target, one for each draw.</summary>
/// <remarks>
/// A stack is a mixture of those. What is on a formula's scale, and so differs between variants, is then the first one's.
/// </remarks>
internal sealed class PosteriorPredictor(PosteriorStack stack) : IPredictor
{
    public const string Name = "bayes.map/3";

    private readonly SurfaceRow _row = new(stack.Models[0].Shape);
    private readonly PosteriorRows[] _models = Array.ConvertAll(stack.Models, model => new PosteriorRows(model));

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        int responses = _row.Summaries.Length;
        PosteriorRows.Tile[] tiles =
        [
            .. _models.Zip(targets.Columns.Chunk(responses), (model, own) => model.Begin(targets.Frame.Positions, own, cancellation)),
        ];
        TransformedMixture Mixture(int j) =>
            new(
                [
                    .. tiles.Select((tile, m) =>
                        new TransformedMixture.Part(
                            tile.Predictor[j],
                            stack.Models[m].Questions[j].Transform.ToTransform(),
                            stack.Weights[m]
                        )
                    ),
                ]
            );
        TransformedMixture[] mixtures = [.. Enumerable.Range(0, tiles.Length > 1 ? responses : 0).Select(Mixture)];
        double[] other = new double[rows.Width];
        for (int target = 0; target < targets.Count; target++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> row = rows[target];
            _models[0].Fill(tiles[0], target, row);
            double weight = stack.Weights[0];
            for (int m = 1; m < tiles.Length; m++)
            {
                _models[m].Fill(tiles[m], target, other);
                weight += stack.Weights[m];
                for (int column = _row.Classes[0].First; column < _row.Predicted; column++)
                {
                    row[column] = double.Lerp(row[column], other[column], stack.Weights[m] / weight);
                }
            }

            for (int j = 0; j < mixtures.Length; j++)
            {
                Summariser.SummariseOnDataScale(mixtures[j], Transform.Identity, _row.Summaries[j].Of(row));
            }

            _row.Derive(row);
        }

        Array.ForEach(tiles, tile => tile.Dispose());
    }
}
