using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A variable that has a value at every place: a raster's own, or one that is derived from a raster or a vector file.</summary>
internal sealed record CovariateSpec
{
    /// <summary>A GeoTIFF, NetCDF or an ASCII grid; or a vector file, for a distance or an attribute.</summary>
    [Shorthand]
    public required InputPath File { get; init; }

    /// <summary>The system of the file, in place of its own: "EPSG:n" or WKT.</summary>
    public string? Crs { get; init; }

    /// <summary>The band of a GeoTIFF, or the step of a NetCDF variable, from 1.</summary>
    [Range(1, int.MaxValue)]
    public int? Band { get; init; }

    /// <summary>The variable of a NetCDF file that has several.</summary>
    public string? Variable { get; init; }

    /// <summary>The date of a NetCDF variable's step, with as many parts as tell it from the others: 2020-07 or 2020-07-15T12.</summary>
    public string? Time { get; init; }

    /// <summary>For each further dimension of a NetCDF variable, the value of its coordinate: {level: 850}.</summary>
    public Dictionary<string, double>? Slice { get; init; }

    /// <summary>The distance to a vector file's nearest feature; or a relief model's slope, aspect, northness or eastness.</summary>
    [AllowedValues("distance", "slope", "aspect", "northness", "eastness")]
    public string? Measure { get; init; }

    /// <summary>The column of a file of polygons whose value a place takes from the polygon that holds it.</summary>
    public string? Attribute { get; init; }

    /// <summary>The layer of a GeoPackage, folder of KML or member of an archive, if a vector file has several.</summary>
    public string? Layer { get; init; }

    /// <summary>For events, the side of the cells on which a distance or an attribute is computed, in working units.</summary>
    [Positive]
    public double? Cell { get; init; }
}
