using System.Text.Json;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Beside a table, writes the same result as GeoJSON: a point for each site that has one, with a property for each band.</summary>
internal sealed class FeatureWriter : ITargetWriter
{
    private readonly ITargetWriter _table;
    private readonly ResultLayout _layout;
    private readonly Func<int, Site> _position;
    private readonly JsonEncodedText[] _names;
    private readonly FileStream _file;
    private readonly Utf8JsonWriter _json;

    /// <param name="position">A place's longitude and latitude.</param>
    public FeatureWriter(ITargetWriter table, ResultFolder results, ResultLayout layout, Func<int, Site> position)
    {
        (_table, _layout, _position, _names) = (
            table,
            layout,
            position,
            Array.ConvertAll(layout.BandNames, name => JsonEncodedText.Encode(Display.Text(name)))
        );
        _file = File.Create(results.Claim($"{layout.Name}.geojson"));
        _json = new Utf8JsonWriter(_file);
        _json.WriteStartObject();
        _json.WriteString("type", "FeatureCollection");
        _json.WriteStartArray("features");
    }

    public void Write(int place, ReadOnlySpan<double> values)
    {
        _table.Write(place, values);
        if (_position(place) is not { IsFinite: true } site)
        {
            return;
        }

        _json.WriteStartObject();
        _json.WriteString("type", "Feature");
        _json.WriteStartObject("geometry");
        _json.WriteString("type", "Point");
        _json.WriteStartArray("coordinates");
        _json.WriteNumberValue(site.X);
        _json.WriteNumberValue(site.Y);
        _json.WriteEndArray();
        _json.WriteEndObject();
        _json.WriteStartObject("properties");
        _json.WriteNumber("point", place + 1);
        for (int band = 0; band < values.Length; band++)
        {
            WriteProperty(band, values[band]);
        }

        _json.WriteEndObject();
        _json.WriteEndObject();
        if (_json.BytesPending > 1 << 16)
        {
            _json.Flush();
        }
    }

    public void Complete()
    {
        _table.Complete();
        _json.WriteEndArray();
        _json.WriteEndObject();
        _json.Flush();
    }

    public void Dispose()
    {
        using (_table)
        using (_file)
        {
            _json.Dispose();
        }
    }

    private void WriteProperty(int band, double value)
    {
        (int group, int column) = Math.DivRem(band, _layout.Columns.Length);
        if (double.IsFinite(value) && _layout.ClassOf(group, column, value) is null)
        {
            _json.WriteNumber(_names[band], value);
        }
        else
        {
            _json.WriteString(_names[band], _layout.ClassOf(group, column, value));
        }
    }
}
