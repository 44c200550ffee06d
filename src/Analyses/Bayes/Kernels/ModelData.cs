using ActorGeo.Analyses.Inputs;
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
    /// <param name="logUniformPhi">It matters only to sampling: all else takes the draws as they are.</param>
    public SpatialModel ToModel(int neighbours = 0, bool logUniformPhi = false) =>
        new(
            Places.ToSites(),
            Design,
            Response,
            CorrelationFamily.Find(Family)!,
            new Priors(new(Phi[0], Phi[1]), new(Shape[0], Shape[1]), Nugget, Variance.ToPrior(), NuggetVariance?.ToPrior())
            {
                LogUniformPhi = logUniformPhi,
            },
            Parents,
            neighbours
        );
}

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
    public static TileData Of(Site[] sites, double[][][] covariates, int[] places) =>
        new(
            PlacesData.Of([.. places.Select(place => sites[place])]),
            [.. covariates.Select(columns => columns.Select(column => places.Select(place => column[place]).ToArray()).ToArray())]
        );

    public TilePredictor Predict(Coregionalisation model, CancellationToken cancellation) =>
        new(model, Places.ToSites(), Covariates, cancellation);
}

/// <param name="Draws">For each response, the values of its <see cref="Statistics.Bayes.Draws"/>.</param>
/// <param name="Neighbours">Of Vecchia's approximation; 0 for exact algebra.</param>
[MessagePackObject]
internal sealed record PosteriorData(
    [property: Key(0)] ModelData[] Models,
    [property: Key(1)] double[][] Draws,
    [property: Key(2)] int Neighbours
)
{
    public PosteriorData Thin(int most) =>
        this with
        {
            Draws = [.. Models.Zip(Draws, (data, draws) => new Draws(draws, data.Design.Length).Thin(most).Values)],
        };

    /// <param name="rows">The observations to which the draws were fitted, when not all.</param>
    public Coregionalisation ToPosterior(int[]? rows = null) =>
        new([
            .. Models.Zip(Draws, (data, draws) =>
                new FittedModel(
                    rows is null ? data.ToModel(Neighbours) : data.ToModel(Neighbours).Subset(rows),
                    new Draws(draws, data.Design.Length)
                )
            ),
        ]);
}
