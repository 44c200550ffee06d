using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Predictive;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <param name="Refitted">For a single station, each response's draws from a fit without it.</param>
[MessagePackObject]
internal sealed record StationBlock([property: Key(0)] int[] Stations, [property: Key(1)] double[][]? Refitted);

/// <summary>
/// Units are blocks of stations: a <see cref="StationBlock"/> in, a <see cref="Verdict"/> for each station and response out.
/// </summary>
internal sealed class LeaveOneOutKernel(PosteriorData posterior) : IKernel
{
    public const string Name = "bayes.loo/3";

    private readonly Coregionalisation _model = posterior.ToPosterior();

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (int[] stations, double[][]? refitted) = Packing.Unpack<StationBlock>(input);
        LeftOut[][] results =
            refitted is not null ? [LeaveOneOut.Refitted((posterior with { Draws = refitted }).ToPosterior(), stations[0], cancellation)]
            : posterior.Weights is not null ? LeaveOneOut.FromFew(_model, stations, cancellation)
            : LeaveOneOut.Run(_model, stations, cancellation);
        Verdict[][] verdicts = Array.ConvertAll(results, station =>
            Array.ConvertAll(station, left => Verdict.Of(left.Score, left.OnDataScale, left.LogDensity, left.ParetoK))
        );
        return new StepResult(Packing.Pack(verdicts), []);
    }
}

/// <param name="Observed">For each response, at each place.</param>
/// <param name="Rows">With <paramref name="Draws"/> and their weights, a fold's own fit; null to use the stage's.</param>
[MessagePackObject]
internal sealed record HeldOutTile(
    [property: Key(0)] TileData Tile,
    [property: Key(1)] double[][] Observed,
    [property: Key(2)] int[]? Rows,
    [property: Key(3)] double[][]? Draws,
    [property: Key(4)] double[]? Weights
);

/// <summary>
/// Units are tiles of points with known values: a <see cref="HeldOutTile"/> in, a <see cref="Verdict"/> for each point and
/// response out.
/// </summary>
internal sealed class HeldOutKernel(PosteriorData main) : IKernel
{
    public const string Name = "bayes.held-out/3";

    private readonly Coregionalisation _main = main.ToPosterior();

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (TileData tile, double[][] observed, int[]? rows, double[][]? draws, double[]? weights) = Packing.Unpack<HeldOutTile>(input);
        Coregionalisation posterior = draws is null ? _main : (main with { Draws = draws, Weights = weights }).ToPosterior(rows);
        using TilePredictor predictor = tile.Predict(posterior, cancellation);
        var verdicts = new Verdict[observed[0].Length][];
        Verdict Judge(int j, double value)
        {
            var score = ForecastScore.Of(predictor[j], value);
            return Verdict.Of(score, DataScale.Score(predictor[j], score, posterior.Fits[j].Model.Transform));
        }

        for (int point = 0; point < verdicts.Length; point++)
        {
            predictor.MoveTo(point);
            verdicts[point] = [.. observed.Select((values, j) => Judge(j, values[point]))];
        }

        return new StepResult(Packing.Pack(verdicts), []);
    }
}
