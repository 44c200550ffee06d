using System.Runtime.InteropServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>A <see cref="SpatialModel"/> as it is stored and sent.</summary>
[MessagePackObject]
internal sealed record ModelData(
    [property: Key(0)] PlacesData Places,
    [property: Key(1)] double[][] Design,
    [property: Key(2)] double[] Response,
    [property: Key(3)] int Parents,
    [property: Key(4)] string Family,
    [property: Key(5)] double[] Phi,
    [property: Key(6)] double[] Shape,
    [property: Key(7)] bool Nugget,
    [property: Key(8)] ElicitedPrior Variance,
    [property: Key(9)] ElicitedPrior? NuggetVariance
)
{
    public SpatialModel ToModel(ModelOptions options) =>
        new(
            Places.ToSites(),
            Design,
            Response,
            CorrelationFamily.Find(Family)!,
            new Priors(new(Phi[0], Phi[1]), new(Shape[0], Shape[1]), Nugget, Variance.ToPrior(), NuggetVariance?.ToPrior())
            {
                LogUniformPhi = options.LogUniformPhi,
                Azimuth = options.Azimuth,
                Ratio = options.Ratio,
                Psi = options.Psi is { } psi ? psi.ToInterval() : null,
                LogUniformPsi = options.LogUniformPsi,
            },
            Parents,
            options.Neighbours
        )
        {
            IsSeparable = options.IsSeparable,
            Extras = options.Extras,
        };
}

/// <summary>The rest of a <see cref="SpatialModel"/>. The chains of release 0.1.0 fix the layout of <see cref="ModelData"/>.</summary>
/// <param name="Neighbours">Of Vecchia's approximation; 0 for exact algebra.</param>
/// <param name="Azimuth">With <paramref name="Ratio"/>, NaN where it is sampled.</param>
[MessagePackObject]
internal sealed record ModelOptions(
    [property: Key(0)] int Neighbours,
    [property: Key(1)] bool LogUniformPhi = false,
    [property: Key(2)] double Azimuth = 0,
    [property: Key(3)] double Ratio = 1,
    [property: Key(4)] bool IsSeparable = false,
    [property: Key(5)] int Extras = 0,
    [property: Key(6)] SpanData? Psi = null,
    [property: Key(7)] bool LogUniformPsi = false
);

/// <param name="Span">The width of the response's range, on the formula's scale.</param>
[MessagePackObject]
internal sealed record ElicitedPrior([property: Key(0)] string Family, [property: Key(1)] double Span)
{
    public VariancePrior ToPrior() => VariancePrior.Elicit(Family, Span);
}

/// <summary>Places to predict at.</summary>
/// <param name="Covariates">For each response, the columns of its design without the earlier responses.</param>
[MessagePackObject]
internal sealed record TileData([property: Key(0)] PlacesData Places, [property: Key(1)] double[][][] Covariates)
{
    [IgnoreMember]
    public int Count => Places.Count;

    public static TileData Of(Site[] sites, double[][][] covariates, int[] places) =>
        new(
            PlacesData.Of([.. places.Select(place => sites[place])]),
            [.. covariates.Select(columns => columns.Select(column => places.Select(place => column[place]).ToArray()).ToArray())]
        );

    public TileData Concat(TileData more) =>
        new(
            PlacesData.Of([.. Places.ToSites(), .. more.Places.ToSites()]),
            [.. Covariates.Zip(more.Covariates, (own, others) => own.Zip(others, double[] (a, b) => [.. a, .. b]).ToArray())]
        );

    public TilePredictor Predict(Coregionalisation model, CancellationToken cancellation) =>
        new(model, Places.ToSites(), Covariates, cancellation: cancellation);
}

/// <summary>Some of a posterior's draws, and their weights unless they count alike.</summary>
[MessagePackObject]
internal sealed record RuleData([property: Key(0)] int[] Draws, [property: Key(1)] double[]? Weights);

/// <summary>What a latent response's draws have beside their parameters.</summary>
/// <param name="Fields">The bytes of <see cref="Statistics.Latent.LatentFields.Values"/>; null for draws that do not predict.</param>
/// <param name="Presence">Of a hurdle.</param>
[MessagePackObject]
internal sealed record LatentDraws(
    [property: Key(0)] byte[]? Fields,
    [property: Key(1)] int PerGroup,
    [property: Key(2)] PosteriorData? Presence
);

/// <param name="Draws">For each response, the values of its <see cref="Statistics.Bayes.Draws"/>.</param>
/// <param name="Weights">Null when the draws count alike.</param>
[MessagePackObject]
internal sealed record PosteriorData(
    [property: Key(0)] ModelData[] Models,
    [property: Key(1)] ModelOptions[] Options,
    [property: Key(2)] double[][] Draws,
    [property: Key(3)] TransformData[] Transforms,
    [property: Key(4)] double[]? Weights = null
)
{
    /// <summary>For each response of a latent model; null for a normal one.</summary>
    [Key(5)]
    public LatentDraws[]? Latent { get; init; }

    [IgnoreMember]
    public int DrawCount => new Draws(Draws[0], Models[0].ToModel(Options[0])).Count;

    /// <param name="rule">Null for all the draws.</param>
    public PosteriorData At(RuleData? rule) =>
        rule is null
            ? this
            : this with
            {
                Draws = [.. ToPosterior().Fits.Select(fit => fit.Draws.At(rule.Draws).Values)],
                Weights = rule.Weights,
            };

    /// <param name="rows">The observations to which the draws were fitted, when not all.</param>
    public Coregionalisation ToPosterior(int[]? rows = null)
    {
        FittedModel Fit(ModelData data, int j)
        {
            SpatialModel model = data.ToModel(Options[j]) with { Transform = Transforms[j].ToTransform() };
            return new(rows is null ? model : model.Subset(rows), new Draws(Draws[j], model))
            {
                Fields = Latent?[j].Fields is { } fields
                    ? new(MemoryMarshal.Cast<byte, float>(fields.AsSpan()).ToArray(), Latent[j].PerGroup)
                    : null,
                Presence = Latent?[j].Presence?.ToPosterior().Fits[0],
            };
        }

        return new([.. Models.Select(Fit)], Weights);
    }
}
