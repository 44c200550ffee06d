using System.Text.Json;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>Writes zones.csv, and zones.geojson with the same figures and each zone's outline.</summary>
internal static class ZoneFiles
{
    public static void Write(ResultFolder results, ZoneResults zones)
    {
        string[] time = zones.Zones[0].Time is null ? [] : ["time"];
        using (
            CsvWriter csv = results.Csv("zones.csv", ["zone", "response", "quantity", "class", "targets", .. ZoneSummary.Names, .. time])
        )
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
                            .. time.Select(_ => (Cell)zone.Time),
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
        CoordinateSystem working = zones.Surface.Workspace.System;
        Region[] regions = [.. zones.Zones.Select(zone => zone.Region!)];
        using FileStream file = File.Create(results.Claim("zones.geojson"));
        OutlineFeatures.Write(file, regions, working, (json, zone) => WriteProperties(json, zones, zone));

        string[] fields = [.. RowsOf(zones, 0).SelectMany(row => ZoneSummary.Names.Select(statistic => $"{row.Stem}_{statistic}"))];
        var pivot = new Pivot(["response", "quantity", "class"], [.. ZoneSummary.Names], fields);
        if (zones.Zones[0].Time is null)
        {
            results.Layers.Add(new("zones", working.Code, new FieldStyle(fields[0])) { Pivot = pivot, Regions = regions });
        }
    }

    private static void WriteProperties(Utf8JsonWriter json, ZoneResults zones, int zone)
    {
        json.WriteString("zone", Display.Text(zones.Zones[zone].Name));
        if (zones.Zones[zone].Time is { } time)
        {
            json.WriteString("time", time);
        }

        json.WriteNumber("targets", zones.Totals[zone].Targets);
        foreach (Row row in RowsOf(zones, zone))
        {
            string stem = Display.Text(row.Stem);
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
    }

    private sealed record Row(string Response, string Quantity, string? Class, double[] Values)
    {
        /// <summary>What the names of its fields start with.</summary>
        public string Stem => string.Join('_', new[] { Response, Quantity, Class }.OfType<string>());
    }
}
