namespace ActorGeo.Formats.Rasters.NetCdf;

internal readonly record struct Dimension(string Name, long Length);

/// <summary>Text, or numbers.</summary>
/// <param name="IsReal">Whether the numbers are stored in floating point.</param>
internal sealed record AttributeValue(string? Text, double[] Numbers, bool IsReal = false);

/// <summary>An array of a NetCDF file, in any of its formats. Threads may share one.</summary>
/// <param name="Name">With its groups before it, as in forecast/tas.</param>
/// <param name="Type">Null unless it holds numbers.</param>
/// <param name="Read">Reads a box, given its corner and its size: the last dimension fastest, in this machine's byte order.</param>
internal sealed record NetCdfVariable(
    string Name,
    Dimension[] Dimensions,
    SampleType? Type,
    IReadOnlyDictionary<string, AttributeValue> Attributes,
    Func<long[], int[], byte[]> Read
)
{
    /// <summary>The size of the boxes in which it is stored; null if it lies in the file row after row.</summary>
    public long[]? Chunk { get; init; }

    public string? Text(string attribute) => Attributes.GetValueOrDefault(attribute)?.Text?.TrimEnd('\0').Trim();

    public double[] Numbers(string attribute) => Attributes.GetValueOrDefault(attribute)?.Numbers ?? [];

    public double? Number(string attribute) => Numbers(attribute) is [double first, ..] ? first : null;
}
