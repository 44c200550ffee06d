using System.Text.Json;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Maps;

/// <summary>A result as GeoJSON: a point for each place that has one, with a property for each of a raster's bands.</summary>
internal sealed class FeatureFile(ResultLayout layout, ListBlocks places) : IMapFile
{
    public IPartWriter Begin((int From, int To) blocks, Stream output) => new Writer(layout, places, output);

    public void Assemble(ResultFolder results, IReadOnlyList<FilePart> parts)
    {
        // Every feature comes after a comma, which the first must lose.
        IEnumerable<BlobRange> features = parts.Select(part => part.Bytes).Part(1, long.MaxValue / 2);
        results.Assemble($"{layout.Name}.geojson", [.. """{"type":"FeatureCollection","features":["""u8], features, [.. "]}"u8]);
    }

    private sealed class Writer(ResultLayout layout, ListBlocks list, Stream output) : IPartWriter
    {
        private readonly string[] _bands = layout.BandNames;
        private readonly JsonEncodedText[] _names = Array.ConvertAll(layout.BandNames, name => JsonEncodedText.Encode(Display.Text(name)));

        public void Write(int[] places, Rows rows)
        {
            using var json = new Utf8JsonWriter(output);
            for (int i = 0; i < places.Length; i++)
            {
                if (rows.HasResult(i) && list.ToDegrees!(list.Written[places[i]]) is { IsFinite: true } site)
                {
                    output.WriteByte((byte)',');
                    WriteFeature(json, places[i], site, rows[i]);
                    json.Flush();
                    json.Reset();
                }
            }
        }

        public EncodedBlock[] Complete() => [];

        private void WriteFeature(Utf8JsonWriter json, int place, Site site, ReadOnlySpan<double> row)
        {
            json.WriteStartObject();
            json.WriteString("type", "Feature");
            json.WriteStartObject("geometry");
            json.WriteString("type", "Point");
            json.WriteStartArray("coordinates");
            json.WriteNumberValue(site.X);
            json.WriteNumberValue(site.Y);
            json.WriteEndArray();
            json.WriteEndObject();
            json.WriteStartObject("properties");
            json.WriteNumber("point", place + 1);
            for (int band = 0; band < layout.Count; band++)
            {
                (int group, int column) = Math.DivRem(band, layout.Columns.Length);
                double value = row[layout.ColumnOf(band)];
                string? name = layout.ClassOf(group, column, value);
                if (name is null && double.IsFinite(value))
                {
                    json.WriteNumber(_names[band], value);
                }
                else
                {
                    json.WriteString(_names[band], name);
                }
            }

            // A band that has the same name keeps it.
            foreach (
                (string header, string text) in list.Names.Headers.Zip(list.Names.Texts(place)).Where(one => !_bands.Contains(one.First))
            )
            {
                json.WriteString(header, Display.Text(text));
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }
    }
}
