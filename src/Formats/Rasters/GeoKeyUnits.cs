using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>The units in a GeoTIFF's keys, which are EPSG codes or sizes.</summary>
internal static class GeoKeyUnits
{
    /// <summary>Gives a unit of length in metres. The metre is the default.</summary>
    /// <exception cref="FormatException">The code is not known.</exception>
    public static double Length(GeoKeys keys, GeoKey unit, GeoKey size) =>
        keys.Code(unit) switch
        {
            null => keys.Number(size) ?? 1,
            9001 => 1,
            9002 => 0.3048,
            9003 => 1200.0 / 3937,
            9005 => 0.3047972654,
            9014 => 1.8288,
            9030 => 1852,
            9036 => 1000,
            9093 => 1609.344,
            9096 => 0.9144,
            int code => throw new FormatException($"its unit of length is EPSG:{code}"),
        };

    /// <summary>Gives the angular unit in degrees; null if the keys name none.</summary>
    /// <exception cref="FormatException">The code is not known.</exception>
    public static double? Angle(GeoKeys keys) =>
        keys.Code(GeoKey.AngularUnit) switch
        {
            null => keys.Number(GeoKey.AngularUnitSize) is double radians ? AngularUnit.OfRadians(radians) : null,
            9101 => AngularUnit.Radian,

            // The last three are ways to print degrees.
            9102 or 9122 or 9107 or 9108 or 9110 => AngularUnit.Degree,
            9103 => AngularUnit.Minute,
            9104 => AngularUnit.Second,
            9105 or 9106 => AngularUnit.Grad,
            int code => throw new FormatException($"its angular unit is EPSG:{code}"),
        };
}
