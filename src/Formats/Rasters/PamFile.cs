using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>The .aux.xml, in which GDAL and ArcGIS keep what they did not write into a raster: its persistent auxiliary metadata.</summary>
internal sealed class PamFile(InputFile file, int bandIndex) : IRasterMetadata
{
    private readonly XElement _root = MetadataText.Xml(file.Name, TextDecoder.Decode(file.Name, file.Bytes));

    /// <summary>Esri's georeferencing, which is the whole file or a part of its metadata.</summary>
    private XElement? Xform =>
        IsNamed(_root, "GeodataXform")
            ? _root
            : Children(_root, "Metadata").SelectMany(one => Children(one, "GeodataXform")).FirstOrDefault();

    private string? EsriWkt => Text(Child(Child(Xform, "SpatialReference"), "WKT"));

    private XElement? Band =>
        Children(_root, "PAMRasterBand").FirstOrDefault(band => (string?)band.Attribute("band") == $"{bandIndex + 1}");

    public GeoTransform? Transform()
    {
        if (Text(Child(_root, "GeoTransform")) is { } text)
        {
            double[] v = [.. text.Split(',').Select(word => MetadataText.Number(word) ?? double.NaN)];
            return v.Length == 6 && new GeoTransform(v[0], v[1], v[2], v[3], v[4], v[5]) is { IsRegular: true } transform
                ? transform
                : throw new InvalidDataException($"{file.Name}: its GeoTransform defines no grid. Export the raster again.");
        }

        // Control points void the raster's own transform.
        if (Child(Child(_root, "GCPList"), "GCP") is not null)
        {
            throw Warped("ground control points (GCPs)");
        }

        bool moved = Child(Xform, "SourceGCPs")?.HasElements == true || Child(Xform, "CoeffX")?.HasElements == true;
        return moved ? throw Warped("the ground control points (GCPs) or the polynomial of a GeodataXform") : null;
    }

    public CoordinateSystem? System()
    {
        if ((Text(Child(_root, "SRS")) ?? EsriWkt) is not { } text)
        {
            return null;
        }

        CoordinateSystem? system = text.Contains('[')
            ? CoordinateSystem.FromWkt(text, $"The system in {file.Name}")
            : CoordinateSystem.Parse(text);
        if (system is null)
        {
            throw new InvalidDataException($"{file.Name}: its SRS is neither WKT nor a known EPSG code. {CoordinateSystem.Known}");
        }

        // A local system has no place on the Earth, so it says no more than none.
        return system.IsPlanar ? null : system;
    }

    /// <remarks>The mapping numbers the system's axes in the order of the transform's. Without one, the easting is first.</remarks>
    public bool SwapsAxes()
    {
        XElement? srs = Child(_root, "SRS");
        if (Text(srs) is null || srs!.Attribute("dataAxisToSRSAxisMapping")?.Value is not { } mapping)
        {
            return false;
        }

        bool reversed = mapping.Split(',', StringSplitOptions.TrimEntries) switch
        {
            ["1", "2", ..] => false,
            ["2", "1", ..] => true,
            _ => throw Warped($"the dataAxisToSRSAxisMapping {mapping}"),
        };
        WktReader? wkt = srs.Value.Contains('[') ? new WktReader(WktNode.Parse(srs.Value)) : null;
        if (wkt?.HasNorthingFirst is bool northingFirst)
        {
            return reversed != northingFirst;
        }

        // The axes are then those of the code, and without a code the easting is first. EPSG has the latitude first. The order of
        // its projected systems is not listed, so their mapping is taken to be the usual one, which leads to the easting.
        bool coded = wkt is null || wkt.Code is not null;
        return coded ? !reversed && System() is { IsGeographic: true } && !srs.Value.Contains("CRS84") : reversed;
    }

    public double? NoData()
    {
        XElement? ofDataset = Children(_root, "Metadata")
            .SelectMany(metadata => Children(metadata, "MDI"))
            .FirstOrDefault(item => (string?)item.Attribute("key") == "NODATA_VALUES");
        return MetadataText.Number(file.Name, "NODATA_VALUES", Text(ofDataset)?.Split(' ').ElementAtOrDefault(bandIndex))
            ?? BandNumber("NoDataValue");
    }

    public Scaling? Scaling() => Rasters.Scaling.Of(BandNumber("Scale"), BandNumber("Offset"));

    private static bool IsNamed(XElement element, string name) => element.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<XElement> Children(XElement? parent, string name) =>
        parent?.Elements().Where(child => IsNamed(child, name)) ?? [];

    private static XElement? Child(XElement? parent, string name) => Children(parent, name).FirstOrDefault();

    private static string? Text(XElement? element) => string.IsNullOrWhiteSpace(element?.Value) ? null : element.Value.Trim();

    private double? BandNumber(string name) => MetadataText.Number(file.Name, name, Text(Child(Band, name)));

    private InvalidDataException Warped(string means) =>
        new($"{file.Name} places its raster by {means}, which ActorGeo does not apply. Convert the raster with: gdalwarp in.tif out.tif");
}
