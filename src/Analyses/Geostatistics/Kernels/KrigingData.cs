using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <summary><see cref="Observations"/> as they are stored and sent.</summary>
[MessagePackObject]
internal sealed record ObservationData(
    [property: Key(0)] PlacesData Places,
    [property: Key(1)] double[][] Values,
    [property: Key(2)] double[][][] Design,
    [property: Key(3)] double[] Means
)
{
    public static ObservationData Of(Observations data) =>
        new(
            PlacesData.Of(data.Sites),
            [.. data.Responses.Select(r => r.Values)],
            [.. data.Responses.Select(r => r.Design)],
            [.. data.Responses.Select(r => r.Mean)]
        );

    public Observations ToObservations() =>
        new(Places.ToSites(), [.. Values.Select((values, a) => new ObservedResponse(values, Design[a], Means[a]))]);
}

/// <param name="Parameters">For each structure, its range, shape, azimuth and ratio.</param>
[MessagePackObject]
internal sealed record CovarianceData(
    [property: Key(0)] string[] Families,
    [property: Key(1)] double[][,] Sills,
    [property: Key(2)] double[][] Parameters
)
{
    public static CovarianceData Of(CovarianceModel model) =>
        new(
            [.. model.Structures.Select(s => s.Family.Name)],
            [.. model.Structures.Select(s => s.Sill)],
            [.. model.Structures.Select(s => new[] { s.Range, s.Shape, s.Azimuth, s.Ratio })]
        );

    public CovarianceModel ToModel() =>
        new([.. Parameters.Select((p, s) => new Structure(StructureFamily.Find(Families[s])!, Sills[s], p[0], p[1], p[2], p[3]))]);
}

/// <param name="Models">The models that units may name.</param>
/// <param name="Neighbours">With <paramref name="Radius"/>, the neighbourhood; 0 for all observations.</param>
/// <param name="Folds">The rows of each fold that units may leave out.</param>
[MessagePackObject]
internal sealed record KrigingData(
    [property: Key(0)] ObservationData Observations,
    [property: Key(1)] CovarianceData[] Models,
    [property: Key(2)] int Neighbours,
    [property: Key(3)] double Radius,
    [property: Key(4)] int[][] Folds,
    [property: Key(5)] bool IsVecchia,
    [property: Key(6)] bool Adapts
)
{
    public static KrigingData Of(
        Observations observations,
        IEnumerable<CovarianceModel> models,
        Neighbourhood? neighbourhood,
        int[][]? folds = null
    ) =>
        new(
            ObservationData.Of(observations),
            [.. models.Select(CovarianceData.Of)],
            neighbourhood?.Count ?? 0,
            neighbourhood?.Radius ?? 0,
            folds ?? [],
            neighbourhood?.IsVecchia == true,
            neighbourhood?.Adapts == true
        );

    public Neighbourhood? ToNeighbourhood() => Neighbours > 0 ? new(Neighbours, Radius, IsVecchia, Adapts) : null;
}

/// <summary><see cref="KrigingTargets"/> as they are stored and sent.</summary>
[MessagePackObject]
internal sealed record TargetData(
    [property: Key(0)] PlacesData Places,
    [property: Key(1)] double[][][] Design,
    [property: Key(2)] int Quantity,
    [property: Key(3)] PlacesData[] Offsets,
    [property: Key(4)] double[][] Weights
)
{
    public static TargetData Of(KrigingTargets targets) =>
        new(
            PlacesData.Of(targets.Sites),
            targets.Design,
            (int)targets.Quantity,
            [.. targets.Supports.Select(s => PlacesData.Of(s.Offsets))],
            [.. targets.Supports.Select(s => s.Weights)]
        );

    public KrigingTargets ToTargets() =>
        new(Places.ToSites(), Design, (Quantity)Quantity)
        {
            Supports = [.. Offsets.Zip(Weights, (offsets, weights) => new BlockSupport(offsets.ToSites(), weights))],
        };
}
