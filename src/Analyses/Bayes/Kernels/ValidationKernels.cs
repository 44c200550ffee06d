using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Predictive;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>One response at one point that the fit did not see. The last two values come from leave-one-out alone.</summary>
[MessagePackObject]
internal sealed record Verdict(
    [property: Key(0)] double Observed,
    [property: Key(1)] double Mean,
    [property: Key(2)] double Sd,
    [property: Key(3)] double Lower,
    [property: Key(4)] double Upper,
    [property: Key(5)] double Crps,
    [property: Key(6)] double LogDensity,
    [property: Key(7)] double ParetoK
)
{
    public static Verdict Of(ForecastScore s, double logDensity = double.NaN, double paretoK = double.NaN) =>
        new(s.Observed, s.Mean, s.Sd, s.Lower, s.Upper, s.Crps, logDensity, paretoK);

    public ForecastScore ToScore() => new(Observed, Mean, Sd, Lower, Upper, Crps);
}

/// <summary>Units are blocks of stations: the first and the count in, a <see cref="Verdict"/> for each station and response out.</summary>
internal sealed class LeaveOneOutKernel(byte[] stageInput) : IKernel
{
    public const string Name = "bayes.loo/1";

    private readonly Coregionalisation _model = Packing.Unpack<PosteriorData>(stageInput).ToPosterior();

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        int[] block = Packing.Unpack<int[]>(input);
        Verdict[][] verdicts =
        [
            .. LeaveOneOut
                .Run(_model, block[0], block[1], cancellation)
                .Select(station => station.Select(left => Verdict.Of(left.Score, left.LogDensity, left.ParetoK)).ToArray()),
        ];
        return new StepResult(Packing.Pack(verdicts), []);
    }
}

/// <param name="Observed">For each response, at each place.</param>
/// <param name="Rows">With <paramref name="Draws"/>, a fold's own fit; null to use the stage's.</param>
[MessagePackObject]
internal sealed record HeldOutTile(
    [property: Key(0)] TileData Tile,
    [property: Key(1)] double[][] Observed,
    [property: Key(2)] int[]? Rows,
    [property: Key(3)] double[][]? Draws
);

/// <summary>
/// Units are tiles of points with known values: a <see cref="HeldOutTile"/> in, a <see cref="Verdict"/> for each point and
/// response out.
/// </summary>
internal sealed class HeldOutKernel(byte[] stageInput) : IKernel
{
    public const string Name = "bayes.held-out/1";

    private readonly PosteriorData _posterior = Packing.Unpack<PosteriorData>(stageInput);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (TileData tile, double[][] observed, int[]? rows, double[][]? draws) = Packing.Unpack<HeldOutTile>(input);
        using TilePredictor predictor = tile.Predict(
            (_posterior with { Draws = draws ?? _posterior.Draws }).ToPosterior(rows),
            cancellation
        );
        var verdicts = new Verdict[observed[0].Length][];
        for (int point = 0; point < verdicts.Length; point++)
        {
            predictor.MoveTo(point);
            verdicts[point] = [.. observed.Select((values, j) => Verdict.Of(ForecastScore.Of(predictor[j], values[point])))];
        }

        return new StepResult(Packing.Pack(verdicts), []);
    }
}
