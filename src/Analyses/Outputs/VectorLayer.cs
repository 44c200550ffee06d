using ActorGeo.Formats.Geometries;
using MessagePack;

namespace ActorGeo.Analyses.Outputs;

/// <summary>How a table of results lies on a map: at its columns x and y, in its column wkt, or in <see cref="Regions"/>.</summary>
/// <param name="Name">The table's, without its ending.</param>
/// <param name="System">The code of its coordinate system.</param>
/// <param name="Styles">The first is the default.</param>
[MessagePackObject]
internal sealed record VectorLayer(
    [property: Key(0)] string Name,
    [property: Key(1)] string System,
    [property: Key(2)] params FieldStyle[] Styles
)
{
    /// <summary>Null if each row is a feature.</summary>
    [Key(3)]
    public Pivot? Pivot { get; init; }

    /// <summary>For each feature, its outline. They are sent apart.</summary>
    [IgnoreMember]
    public IReadOnlyList<Region?>? Regions { get; init; }
}

/// <summary>Makes one feature of each run of rows that describe the same place.</summary>
/// <param name="Keys">The columns that tell those rows apart.</param>
/// <param name="Values">The columns that become a field for each row.</param>
/// <param name="Fields">Their names, row after row.</param>
[MessagePackObject]
internal sealed record Pivot([property: Key(0)] string[] Keys, [property: Key(1)] string[] Values, [property: Key(2)] string[] Fields);

/// <summary>A field by which a layer can be coloured: by its classes if it has some, and otherwise by its size.</summary>
[MessagePackObject]
internal sealed record FieldStyle(
    [property: Key(0)] string Field,
    [property: Key(1)] string[]? Classes = null,
    [property: Key(2)] int[]? Colours = null
);
