using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using MessagePack;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A <see cref="CovariateSpec"/> as it is stored and sent. Its systems are given as a job's <c>crs</c> gives them.</summary>
/// <param name="Key">Where the job describes it.</param>
/// <param name="Files">Its file and the sidecars, by their paths.</param>
[MessagePackObject]
internal sealed record CovariateData(
    [property: Key(0)] string Key,
    [property: Key(1)] string Path,
    [property: Key(2)] Dictionary<string, (string Hash, long Length)> Files,
    [property: Key(3)] string? Declared,
    [property: Key(4)] string Assumed,
    [property: Key(5)] string Working,
    [property: Key(6)] int? Band,
    [property: Key(7)] string? Variable,
    [property: Key(8)] string? Time,
    [property: Key(9)] Dictionary<string, double>? Slice,
    [property: Key(10)] string? Measure,
    [property: Key(11)] string? Attribute,
    [property: Key(12)] string? Layer
)
{
    [IgnoreMember]
    public Content Content =>
        Measure == "distance" ? Content.Features
        : Attribute is not null ? Content.Polygons
        : Content.Raster;

    [IgnoreMember]
    public RasterChoice Choice =>
        new()
        {
            Key = Key,
            Band = Band,
            Variable = Variable,
            Time = Time,
            Slice = Slice,
        };

    public static CovariateData Of(string key, CovariateSpec spec, CovariateSystems systems, InputFiles files) =>
        new(
            key,
            spec.File.Path,
            files.Of(spec.File).ToDictionary(file => file.Key, file => (file.Value.Hash, file.Value.Length)),
            systems.Declared?.Code,
            systems.Assumed.Code,
            systems.Working.Code,
            spec.Band,
            spec.Variable,
            spec.Time,
            spec.Slice,
            spec.Measure,
            spec.Attribute,
            spec.Layer
        );

    /// <summary>On a node. The coordinator has given the warnings.</summary>
    public Covariate Open(IJobStorage storage)
    {
        InputContent ContentOf((string Hash, long Length) file) => new(file.Hash, file.Length, () => storage.OpenInput(file.Hash));
        var files = new InputFiles(Files.ToDictionary(file => file.Key, file => ContentOf(file.Value)));
        CoordinateSystem? declared = Declared is null ? null : CoordinateSystem.Parse(Declared);
        var systems = new CovariateSystems(declared, CoordinateSystem.Parse(Assumed)!, CoordinateSystem.Parse(Working)!);
        return Covariate.Open(this, files.Open(new(Path), Content, Key, Layer), systems, _ => { });
    }
}
