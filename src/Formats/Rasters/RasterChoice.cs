namespace ActorGeo.Formats.Rasters;

/// <summary>Which of a file's grids a job means.</summary>
internal sealed record RasterChoice
{
    /// <summary>The job's key for the raster, for messages; null where the job can only give a path.</summary>
    public string? Key { get; init; }

    /// <summary>From 1. In NetCDF it counts the slices of a variable, as GDAL does.</summary>
    public int? Band { get; init; }

    public string? Variable { get; init; }

    /// <summary>A date, or the start of one.</summary>
    public string? Time { get; init; }

    /// <summary>For each further dimension, the value of its coordinate.</summary>
    public IReadOnlyDictionary<string, double>? Slice { get; init; }

    /// <summary>Tells the user how to give one of the keys.</summary>
    public string Advice(string key, string values) =>
        Key is null
            ? "Save the one that is meant with: gdal_translate -b 1 in.tif out.tif"
            : $"Set '{Key}.{key}' to {values}, as in {{file: ..., {key}: ...}}.";

    /// <summary>The band that is meant, from 0.</summary>
    /// <param name="isPlain">Whether the first band is meant if none is named.</param>
    public int BandOf(string file, long bands, bool isPlain) =>
        (Band ?? (isPlain ? 1 : 0)) is >= 1 and int band && band <= bands
            ? band - 1
            : throw new InvalidDataException($"{file} has {bands:N0} band(s). {Advice("band", $"a number from 1 to {bands}")}");

    public void RequireBandOnly(string file)
    {
        if (Variable is not null || Time is not null || Slice is not null)
        {
            throw new InvalidDataException($"{file} is not NetCDF, so it has no 'variable', 'time' or 'slice'. Give '{Key}.band' instead.");
        }
    }
}
