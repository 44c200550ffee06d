using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <param name="Distributions">For each response.</param>
/// <param name="Samples">Of each observation's predictive.</param>
[MessagePackObject]
internal sealed record ForecastPlan(
    [property: Key(0)] PosteriorData Posterior,
    [property: Key(1)] string[] Distributions,
    [property: Key(2)] long Seed,
    [property: Key(3)] int Samples
);

/// <summary>The points that one unit forecasts.</summary>
/// <param name="Data">For each response.</param>
/// <param name="Places">Among the fit's data, if each is to be left out; null for new points.</param>
/// <param name="Rows">For those, each response's own rows of the places; negative where a hurdle has no amount.</param>
[MessagePackObject]
internal sealed record ForecastTile(
    [property: Key(0)] TileData Points,
    [property: Key(1)] ObservedValues[] Data,
    [property: Key(2)] int[]? Places,
    [property: Key(3)] int[][]? Rows
);

/// <summary>
/// Scores observations under a latent model: a <see cref="ForecastTile"/> in, and each point's verdict on each response out.
/// </summary>
internal sealed class ForecastKernel(ForecastPlan plan) : IKernel
{
    public const string Name = "bayes.latent-forecast/1";

    private readonly Coregionalisation _posterior = plan.Posterior.ToPosterior();

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        ForecastTile tile = Packing.Unpack<ForecastTile>(input);
        var random = new Random(new RandomStream(plan.Seed).Split(-1).Split(unit).Below(int.MaxValue));
        Verdict[][] byResponse = [.. _posterior.Fits.Select((_, j) => Judge(tile, j, random, cancellation))];
        Verdict[][] verdicts = [.. Enumerable.Range(0, tile.Points.Count).Select(point => Array.ConvertAll(byResponse, own => own[point]))];
        return new(Packing.Pack(verdicts), []);
    }

    /// <summary>The two parts of a hurdle are independent. The density of an amount y is that of its logarithm, over y.</summary>
    private static LatentForecast Joined(LatentForecast presence, LatentForecast amount, double observed, Random random)
    {
        random.Shuffle(presence.Samples);
        return new(
            presence.LogDensity + (observed > 0 ? amount.LogDensity - Math.Log(observed) : 0),
            double.MaxNumber(presence.ParetoK, amount.ParetoK),
            [.. presence.Samples.Zip(amount.Samples, (isPresent, logarithm) => isPresent * Math.Exp(logarithm))],
            presence.Mean * amount.Samples.Average(Math.Exp)
        );
    }

    private Verdict[] Judge(ForecastTile tile, int j, Random random, CancellationToken cancellation)
    {
        FittedModel fit = _posterior.Fits[j];
        ResponseDistribution distribution = ResponseDistribution.Find(plan.Distributions[j]);
        ObservedValue[] data = tile.Data[j].ToData();
        LatentForecast[] Forecasts(FittedModel part, ResponseDistribution own, ObservedValue[] observed, int[]? rows)
        {
            ILookup<bool, int> isOwnRow = Enumerable.Range(0, data.Length).ToLookup(point => rows?[point] >= 0);
            int[] leftOut = [.. isOwnRow[true]];
            int[] others = [.. isOwnRow[false]];
            Observing At(int[] points) => new(own, observed.At(points), plan.Samples, random);
            Site[] sites = tile.Points.Places.ToSites().At(others);
            double[][] covariates = Array.ConvertAll(tile.Points.Covariates[j], column => column.At(others));
            LatentForecast[] forecasts =
            [
                .. leftOut.Length > 0 ? LatentForecast.LeftOut(part, At(leftOut), rows!.At(leftOut), cancellation) : [],
                .. others.Length > 0 ? LatentForecast.HeldOut(part, At(others), sites, covariates, cancellation) : [],
            ];
            Array.Sort((int[])[.. leftOut, .. others], forecasts);
            return forecasts;
        }

        if (fit.Presence is null)
        {
            return
            [
                .. Forecasts(fit, distribution, data, tile.Rows?[j]).Zip(data, (one, datum) => Of(one, datum, distribution, fit, random)),
            ];
        }

        LatentForecast[] presences = Forecasts(
            fit.Presence,
            ResponseDistribution.Find("binomial"),
            Array.ConvertAll(data, LatentPart.Presence),
            tile.Places
        );
        LatentForecast[] amounts = Forecasts(fit, distribution, Array.ConvertAll(data, LatentPart.Amount), tile.Rows?[j]);
        return
        [
            .. data.Select(
                (datum, i) =>
                    Of(Joined(presences[i], amounts[i], datum.Value, random), datum, distribution, fit, random) with
                    {
                        Chance = presences[i].Mean,
                    }
            ),
        ];
    }

    private static Verdict Of(
        LatentForecast forecast,
        ObservedValue datum,
        ResponseDistribution distribution,
        FittedModel fit,
        Random random
    )
    {
        double[] samples = forecast.Samples;
        Array.Sort(samples);
        ForecastScore score = SampleScores.Of(samples, datum.Value);
        bool isLinked = !double.IsNaN(forecast.Mean);
        score = isLinked ? score with { Mean = forecast.Mean } : score;
        ForecastScore onDataScale = isLinked
            ? score
            : SampleScores.Of(Array.ConvertAll(samples, fit.Model.Transform.Invert), fit.Model.Transform.Invert(datum.Value));
        return Verdict.Of(score, new(onDataScale.Mean, onDataScale.Crps), forecast.LogDensity, forecast.ParetoK) with
        {
            QuantileResidual = SampleScores.QuantileResidual(samples, datum.Value, Math.Max(random.NextDouble(), 1e-9)),
            Chance =
                distribution is BinomialResponse ? forecast.Mean / datum.Size
                : isLinked ? samples.Count(sample => sample > 0) / (double)samples.Length
                : null,
        };
    }
}
