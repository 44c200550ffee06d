using System.IO.Compression;
using System.Text;
using System.Text.Json;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Pages;

/// <summary>What a page's scripts need to know of its maps, as JSON. pointer.js reads it.</summary>
/// <remarks>
/// A layer has a code for each pixel, which is 0 where there is no value. It is stored as the differences between successive codes,
/// modulo 65,536: all their low bytes and then all their high ones, in zlib's format.
/// </remarks>
internal sealed class MapData
{
    /// <summary>Longitude and latitude are interpolated in a lattice with so many steps a side.</summary>
    private const int LatticeSteps = 16;

    private readonly List<MapFrame> _frames = [];
    private readonly List<Layer> _layers = [];

    public static string Json(IEnumerable<Figure> maps)
    {
        var data = new MapData();
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            WriteObjects(json, "maps", maps, map => data.WriteMap(json, map));
            WriteObjects(json, "frames", data._frames, frame => WriteFrame(json, frame));
            WriteObjects(json, "layers", data._layers, layer => WriteLayer(json, layer));
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static void WriteObjects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, params IEnumerable<double> numbers)
    {
        json.WriteStartArray(name);
        foreach (double number in numbers)
        {
            json.WriteRawValue(double.IsFinite(number) ? FormattableString.Invariant($"{number:G9}") : "null");
        }

        json.WriteEndArray();
    }

    private static void WriteFrame(Utf8JsonWriter json, MapFrame frame)
    {
        Box view = frame.View;
        WriteNumbers(json, "box", frame.Left, frame.Top, frame.Width, frame.Height);
        WriteNumbers(json, "origin", view.X.Low, view.Y.High);
        json.WriteNumber("scale", frame.Scale);
        json.WriteNumber("metres", frame.Ground.Metres ?? 0);
        json.WriteBoolean("onlyDegrees", frame.Ground.HasDegreeAxes || frame.Ground.IsWorld);
        json.WriteBoolean("world", frame.Ground.IsWorld);
        if (frame.Image is { Grid: var grid } image)
        {
            double left = frame.X(image.Bounds.X.Low);
            double top = frame.Y(image.Bounds.Y.High);
            WriteNumbers(json, "pixels", left, top, grid.CellWidth * frame.Scale, grid.CellHeight * frame.Scale, grid.Columns, grid.Rows);
        }

        if (frame.Ground.ToDegrees is { } toDegrees)
        {
            IEnumerable<Site> lattice =
                from row in Enumerable.Range(0, LatticeSteps + 1)
                from column in Enumerable.Range(0, LatticeSteps + 1)
                select toDegrees(new(view.X.Low + view.X.Width * column / LatticeSteps, view.Y.High - view.Y.Width * row / LatticeSteps));
            WriteNumbers(json, "degrees", lattice.SelectMany(site => new[] { site.X, site.Y }));
        }

        WriteObjects(json, "stations", frame.Stations.Sites.Index(), station =>
        {
            WriteNumbers(json, "at", Math.Round(frame.X(station.Item.X), 2), Math.Round(frame.Y(station.Item.Y), 2));
            json.WriteString("text", Display.Text(frame.Stations.Describe(station.Index)));
        });
    }

    private static void WriteLayer(Utf8JsonWriter json, Layer layer)
    {
        // A code counts steps from the least value: of one text, of a percent, or of a share of the span.
        bool isNumber = layer.Steps > 0;
        Interval span = isNumber ? Interval.Of(layer.Values.Where(double.IsFinite)) : new(0, 1);
        bool isLogarithmic = isNumber && span.Low > 0 && span.High > 10 * span.Low;
        double least = isLogarithmic ? Math.Log(span.Low) : span.Low;
        double width = (isLogarithmic ? Math.Log(span.High) : span.High) - least;
        double step = !isNumber ? layer.Step : width > 0 && double.IsFinite(width) ? width / layer.Steps : 1e-9;
        ushort Code(double value) =>
            double.IsFinite(value) ? (ushort)(1.5 + ((isLogarithmic ? Math.Log(value) : value) - least) / step) : (ushort)0;
        WriteNumbers(json, "scale", least, step);
        json.WriteBoolean("log", isLogarithmic);
        json.WriteBase64String("codes", Pack(layer.Image.AtPixels(Array.ConvertAll(layer.Values, Code), (ushort)0)));
    }

    private static byte[] Pack(ushort[] codes)
    {
        byte[] planes = new byte[2 * codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            int difference = codes[i] - (i > 0 ? codes[i - 1] : 0);
            planes[i] = (byte)difference;
            planes[codes.Length + i] = (byte)(difference >> 8);
        }

        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            deflate.Write(planes);
        }

        return packed.ToArray();
    }

    private static int NumberOf<T>(List<T> known, T item, Predicate<T> isSame)
    {
        if (!known.Exists(isSame))
        {
            known.Add(item);
        }

        return known.FindIndex(isSame);
    }

    private void WriteMap(Utf8JsonWriter json, Figure map)
    {
        json.WriteNumber("frame", NumberOf(_frames, map.Frame!, frame => frame == map.Frame));
        WriteObjects(
            json,
            "readings",
            map.Readings,
            reading =>
            {
                // A value that has an interval is the answer, and gets a digit more than the others.
                int steps =
                    reading.IsProbability || reading.Texts is not null ? 0
                    : reading.Interval is null ? 400
                    : 4000;
                double Number(double[] values) =>
                    NumberOf(
                        _layers,
                        new(map.Frame!.Image!, values, steps, reading.IsProbability ? 0.01 : 1),
                        layer => layer.Values == values
                    );
                json.WriteString("label", Display.Text(reading.Label));
                json.WriteBoolean("percent", reading.IsProbability);
                WriteNumbers(
                    json,
                    "layers",
                    [Number(reading.Values), .. reading.Interval is var (low, high) ? [Number(low), Number(high)] : Array.Empty<double>()]
                );
                if (reading.Texts is { } texts)
                {
                    json.WriteString("texts", string.Join('\n', texts.Select(text => Display.Text(text).ReplaceLineEndings(" "))));
                }
            }
        );
    }

    /// <param name="Steps">Over the span of its values; 0 if its <paramref name="Step"/> is fixed.</param>
    private sealed record Layer(MapImage Image, double[] Values, int Steps, double Step);
}
