using System.Text.Json;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>Writes zones.csv, and zones.geojson with the same figures and each zone's outline.</summary>
internal static class ZoneFiles
{
    public static void Write(ResultFolder results, ZoneResults zones)
    {
        using (CsvWriter csv = results.Csv("zones.csv", ["zone", "response", "quantity", "class", "targets", .. ZoneSummary.Names]))
        {
            foreach ((int z, Zone zone) in zones.Zones.Index())
            {
                foreach (Row row in RowsOf(zones, z))
                {
                    csv.Write(
                        [
                            zone.Name,
                            row.Response,
                            row.Quantity,
                            row.Class,
                            zones.Totals[z].Targets,
                            .. row.Values.Select(value => (Cell)value),
                        ]
                    );
                }
            }
        }

        if (zones.Zones[0].Region is not null)
        {
            WriteFeatures(results, zones);
        }
    }

    private static IEnumerable<Row> RowsOf(ZoneResults zones, int zone)
    {
        foreach ((ZoneFigure figure, ZoneSummary summary) in zones.Figures.Zip(zones.Summaries[zone]))
        {
            var row = new Row(zones.ResponseOf(figure), figure.Name, zones.ClassOf(figure), summary.Times(1));
            yield return row;
            if (zones.Surface.Map.IsGrid)
            {
                yield return row with { Quantity = figure.Extensive, Values = summary.Times(zones.Totals[zone].Area) };
            }
        }
    }

    private static void WriteFeatures(ResultFolder results, ZoneResults zones)
    {
        // A system that cannot be converted keeps its own coordinates, as plain planar numbers do.
        CoordinateSystem working = zones.Surface.Workspace.System;
        Func<Site, Site> toDegrees = working.IsConvertible ? working.To(CoordinateSystem.LonLat) : site => site;
        using FileStream file = File.Create(results.Claim("zones.geojson"));
        using var json = new Utf8JsonWriter(file);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteStartArray("features");
        foreach ((int z, Zone zone) in zones.Zones.Index())
        {
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            WriteProperties(json, zones, z);
            WriteOutline(json, zone.Region!, toDegrees);
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteProperties(Utf8JsonWriter json, ZoneResults zones, int zone)
    {
        json.WriteStartObject("properties");
        json.WriteString("zone", Display.Text(zones.Zones[zone].Name));
        json.WriteNumber("targets", zones.Totals[zone].Targets);
        foreach (Row row in RowsOf(zones, zone))
        {
            string stem = Display.Text(string.Join('_', new[] { row.Response, row.Quantity, row.Class }.OfType<string>()));
            foreach ((string statistic, double value) in ZoneSummary.Names.Zip(row.Values))
            {
                json.WritePropertyName($"{stem}_{statistic}");
                if (double.IsNaN(value))
                {
                    json.WriteNullValue();
                }
                else
                {
                    json.WriteNumberValue(value);
                }
            }
        }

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

    private sealed record Row(string Response, string Quantity, string? Class, double[] Values);
}
