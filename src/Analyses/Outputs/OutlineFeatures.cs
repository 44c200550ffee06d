using System.Text.Json;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Writes regions as GeoJSON, in longitude and latitude.</summary>
internal static class OutlineFeatures
{
    /// <param name="describe">Writes the members of one feature's properties, given its number from 0.</param>
    public static void Write(Stream output, IEnumerable<Region> regions, CoordinateSystem system, Action<Utf8JsonWriter, int> describe)
    {
        // A system that cannot be converted keeps its own coordinates, as plain planar numbers do.
        Func<Site, Site> toDegrees = system.IsConvertible ? system.To(CoordinateSystem.LonLat) : site => site;
        using var json = new Utf8JsonWriter(output);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteStartArray("features");
        foreach ((int number, Region region) in regions.Index())
        {
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            json.WriteStartObject("properties");
            describe(json, number);
            json.WriteEndObject();
            WriteOutline(json, region, toDegrees);
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteOutline(Utf8JsonWriter json, Region region, Func<Site, Site> convert)
    {
        void List<T>(IEnumerable<T> items, Action<T> write)
        {
            json.WriteStartArray();
            foreach (T item in items)
            {
                write(item);
            }

            json.WriteEndArray();
        }

        void Ring(Site[] ring) =>
            List(ring.Select(convert).Where(site => site.IsFinite), site => List([site.X, site.Y], json.WriteNumberValue));
        json.WriteStartObject("geometry");
        json.WriteString("type", "MultiPolygon");
        json.WritePropertyName("coordinates");
        List(region.Polygons, rings => List(rings, Ring));
        json.WriteEndObject();
    }
}
