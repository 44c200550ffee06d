using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>What a raster's header, or one of its sidecars, says of it. Null means that it does not say.</summary>
/// <remarks>A source is asked only what those above it left open, so it refuses only what would have been used.</remarks>
internal interface IRasterMetadata
{
    GeoTransform? Transform() => null;

    CoordinateSystem? System() => null;

    /// <summary>Whether, in this source's system, the transform gives the latitude or the northing first.</summary>
    bool SwapsAxes() => false;

    double? NoData() => null;

    Scaling? Scaling() => null;
}

/// <summary>A cell's value is its stored number times the scale, plus the offset.</summary>
internal readonly record struct Scaling(double Scale, double Offset)
{
    /// <summary>Gives null when neither is stated.</summary>
    public static Scaling? Of(double? scale, double? offset) => scale is null && offset is null ? null : new(scale ?? 1, offset ?? 0);
}
