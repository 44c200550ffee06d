using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Simulation;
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

/// <param name="Families">That of a separable structure is followed by * and its family in time.</param>
/// <param name="Parameters">
/// For each structure, its range, shape, azimuth and ratio. One that changes in time goes on with its speed, the bounds of its durations,
/// and its range, shape and persistence in time.
/// </param>
[MessagePackObject]
internal sealed record CovarianceData(
    [property: Key(0)] string[] Families,
    [property: Key(1)] double[][,] Sills,
    [property: Key(2)] double[][] Parameters
)
{
    public static CovarianceData Of(CovarianceModel model) =>
        new(
            [.. model.Structures.Select(s => s.Time is null ? s.Family.Name : $"{s.Family.Name}*{s.Time.Family.Name}")],
            [.. model.Structures.Select(s => s.Sill)],
            [.. model.Structures.Select(double[] (s) => [s.Range, s.Shape, s.Azimuth, s.Ratio, .. InTime(s)])]
        );

    public CovarianceModel ToModel() => new([.. Parameters.Select(ToStructure)]);

    private static double[] InTime(Structure s) =>
        s.ChangesInTime
            ? [s.Speed, s.Durations.Low, s.Durations.High, s.Time?.Range ?? 1, s.Time?.Shape ?? 1, s.Time?.Persistence ?? 0]
            : [];

    private Structure ToStructure(double[] p, int s)
    {
        string[] families = Families[s].Split('*');
        var inSpace = new Structure(StructureFamily.Find(families[0])!, Sills[s], p[0], p[1], p[2], p[3]);
        TimeCorrelation? time = families is [_, string name] ? new(CorrelationFamily.Find(name)!, p[7], p[8], p[9]) : null;
        return p.Length == 4 ? inSpace : inSpace with { Speed = p[4], Durations = new(p[5], p[6]), Time = time };
    }
}

/// <summary>An <see cref="AveragedModel"/> as it is stored and sent. Saved fits hold this layout, and that of its model.</summary>
[MessagePackObject]
internal sealed record AveragedData(
    [property: Key(0)] CovarianceData Model,
    [property: Key(1)] double Power,
    [property: Key(2)] double Offset,
    [property: Key(3)] double Weight
)
{
    public static AveragedData Of(AveragedModel one) => new(CovarianceData.Of(one.Model), one.Scale.Power, one.Scale.Offset, one.Weight);

    public AveragedModel ToModel() => new(Model.ToModel(), new(Power, Offset), Weight);
}

/// <param name="Models">The models of an average, or the only one; or those that are compared.</param>
/// <param name="Neighbours">With <paramref name="Radius"/>, the neighbourhood; 0 for all observations.</param>
/// <param name="Folds">The rows of each fold that units may leave out.</param>
[MessagePackObject]
internal sealed record KrigingData(
    [property: Key(0)] ObservationData Observations,
    [property: Key(1)] AveragedData[] Models,
    [property: Key(2)] int Neighbours,
    [property: Key(3)] double Radius,
    [property: Key(4)] int[][] Folds,
    [property: Key(5)] bool IsVecchia,
    [property: Key(6)] bool Adapts
)
{
    public static KrigingData Of(
        Observations observations,
        IEnumerable<AveragedModel> models,
        Neighbourhood? neighbourhood,
        int[][]? folds = null
    ) =>
        new(
            ObservationData.Of(observations),
            [.. models.Select(AveragedData.Of)],
            neighbourhood?.Count ?? 0,
            neighbourhood?.Radius ?? 0,
            folds ?? [],
            neighbourhood?.IsVecchia == true,
            neighbourhood?.Adapts == true
        );

    public Neighbourhood? ToNeighbourhood() => Neighbours > 0 ? new(Neighbours, Radius, IsVecchia, Adapts) : null;

    /// <param name="observations">On the formula's scale.</param>
    /// <param name="model">The number of the one that is wanted, or −1 for the average of all.</param>
    public AveragedKriging Prepare(Observations observations, int model = -1, Grid? patches = null) =>
        new(
            observations,
            model < 0 ? Array.ConvertAll(Models, one => one.ToModel()) : [Models[model].ToModel() with { Weight = 1 }],
            ToNeighbourhood(),
            patches
        );
}

/// <summary>A job's models, as joint realisations and the placing of stations need them.</summary>
[MessagePackObject]
internal sealed record KrigingEnsemble(
    [property: Key(0)] KrigingData Kriging,
    [property: Key(1)] TransformData[] Transforms,
    [property: Key(2)] bool IsConditional
)
{
    public JointModel JointAt(int number)
    {
        AveragedModel one = Kriging.Models[number].ToModel();
        var part = new ModelPart(one.Scale.Apply(Kriging.Observations.ToObservations()), one.Model, Kriging.ToNeighbourhood(), designs =>
            designs
        );
        double[][] identity = [.. Transforms.Select((_, a) => Transforms.Select((_, b) => a == b ? 1.0 : 0).ToArray())];
        return new([part], identity, Array.ConvertAll(Transforms, own => one.Scale.After(own.ToTransform())), Quantity.Value)
        {
            IsConditional = IsConditional,
        };
    }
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
