using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>The keys of OGC GeoTIFF 1.1, and GDAL's key for the shift to WGS 84.</summary>
internal enum GeoKey
{
    ModelType = 1024,
    RasterType = 1025,
    Citation = 1026,
    GeographicSystem = 2048,
    GeographicCitation = 2049,
    Datum = 2050,
    PrimeMeridian = 2051,
    EllipsoidUnit = 2052,
    EllipsoidUnitSize = 2053,
    AngularUnit = 2054,
    AngularUnitSize = 2055,
    Ellipsoid = 2056,
    SemiMajorAxis = 2057,
    SemiMinorAxis = 2058,
    InverseFlattening = 2059,
    PrimeMeridianLongitude = 2061,
    ToWgs84 = 2062,
    ProjectedSystem = 3072,
    ProjectedCitation = 3073,
    Projection = 3074,
    Method = 3075,
    LinearUnit = 3076,
    LinearUnitSize = 3077,
    Parallel1 = 3078,
    Parallel2 = 3079,
    OriginLongitude = 3080,
    OriginLatitude = 3081,
    FalseEasting = 3082,
    FalseNorthing = 3083,
    FalseOriginLongitude = 3084,
    FalseOriginLatitude = 3085,
    FalseOriginEasting = 3086,
    FalseOriginNorthing = 3087,
    CentreLongitude = 3088,
    CentreLatitude = 3089,
    CentreEasting = 3090,
    CentreNorthing = 3091,
    OriginScale = 3092,
    CentreScale = 3093,
    Azimuth = 3094,
    PoleLongitude = 3095,
    GridAngle = 3096,
}

/// <summary>A GeoTIFF's key directory. Each key holds a code, or points into the tag of doubles or of text.</summary>
internal sealed class GeoKeys(TiffDirectory image)
{
    public const int ProjectedModel = 1,
        GeographicModel = 2,
        GeocentricModel = 3,
        PixelIsArea = 1,
        PixelIsPoint = 2,
        UserDefined = 32767;

    private readonly Dictionary<GeoKey, (int Tag, int Count, int Value)> _entries = image
        .Numbers(KeyDirectory)
        .Chunk(4)
        .Skip(1)
        .Where(entry => entry.Length == 4)
        .DistinctBy(entry => (int)entry[0])
        .ToDictionary(entry => (GeoKey)(int)entry[0], entry => ((int)entry[1], (int)entry[2], (int)entry[3]));

    /// <summary>Gives null for a key that is absent, undefined or user-defined.</summary>
    public int? Code(GeoKey key) => _entries.GetValueOrDefault(key) is (0, _, not (0 or UserDefined) and int code) ? code : null;

    /// <exception cref="FormatException">The key points beyond the numbers.</exception>
    public double[] Numbers(GeoKey key)
    {
        (int tag, int count, int start) = _entries.GetValueOrDefault(key);
        if (tag != (int)DoubleParameters)
        {
            return [];
        }

        double[] numbers = [.. image.Numbers(DoubleParameters).Skip(start).Take(count)];
        return numbers.Length == count && numbers.All(double.IsFinite)
            ? numbers
            : throw new FormatException($"its geokey {(int)key} is damaged");
    }

    /// <summary>Gives the number of the first of these keys that is present.</summary>
    public double? Number(params GeoKey[] keys) => keys.SelectMany(Numbers).Select(number => (double?)number).FirstOrDefault();

    /// <summary>Gives an empty text for a key that is absent.</summary>
    public string Text(GeoKey key)
    {
        (int tag, int count, int start) = _entries.GetValueOrDefault(key);
        string all = tag == (int)AsciiParameters ? image.Text(AsciiParameters) ?? "" : "";
        return string.Concat(all.Skip(start).Take(count)).TrimEnd('|', '\0');
    }
}
