using System.Xml.Linq;

namespace ActorGeo.Reports.Maps;

/// <summary>QGIS layer styles that colour points or polygons by one field.</summary>
internal static class QgisVectorStyle
{
    private const int Intervals = 7;

    public static string Categorised(string field, IReadOnlyList<string> classes, int[] colours, bool ofPolygons)
    {
        IEnumerable<XElement> categories = classes.Select(
            (name, c) => Entry("category", c, Display.Text(name), new XAttribute("value", Display.Text(name)))
        );
        return Style("categorizedSymbol", field, new("categories", categories), colours, ofPolygons);
    }

    /// <summary>In equal intervals between two values.</summary>
    public static string Graduated(string field, double low, double high, Palette palette, bool ofPolygons)
    {
        int count = high > low ? Intervals : 1;
        double Bound(int step) => step == count ? high : low + (high - low) * step / count;
        XElement Range(int step) =>
            Entry(
                "range",
                step,
                $"{Display.Number(Bound(step))} – {Display.Number(Bound(step + 1))}",
                new XAttribute("lower", Bound(step)),
                new XAttribute("upper", Bound(step + 1))
            );
        var ranges = new XElement("ranges", Enumerable.Range(0, count).Select(Range));
        return Style("graduatedSymbol", field, ranges, palette.Steps(Intervals), ofPolygons);
    }

    private static XElement Entry(string element, int symbol, string label, params XAttribute[] values) =>
        new(element, values, new XAttribute("symbol", symbol), new XAttribute("label", label), new XAttribute("render", "true"));

    private static string Style(string type, string field, XElement entries, int[] colours, bool ofPolygons)
    {
        // QGIS takes a name that is not a field's for an expression; in quotes it is a field's either way.
        string quoted = $"\"{Display.Text(field).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        var renderer = new XElement(
            "renderer-v2",
            new XAttribute("type", type),
            new XAttribute("attr", field.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') ? field : quoted),
            entries,
            new XElement("symbols", colours.Select((colour, number) => Symbol(number, colour, ofPolygons)))
        );
        return new XElement("qgis", new XAttribute("version", "3.22.0"), renderer).ToString(SaveOptions.DisableFormatting);
    }

    private static XElement Symbol(int number, int colour, bool ofPolygons)
    {
        static XElement Property(string key, string value) => new("prop", new XAttribute("k", key), new XAttribute("v", value));
        return new(
            "symbol",
            new XAttribute("name", number),
            new XAttribute("type", ofPolygons ? "fill" : "marker"),
            new XAttribute("alpha", 1),
            new XElement(
                "layer",
                new XAttribute("class", ofPolygons ? "SimpleFill" : "SimpleMarker"),
                new XAttribute("enabled", 1),
                Property("color", $"{colour >> 16},{(colour >> 8) & 255},{colour & 255},255"),
                Property("outline_color", "80,80,80,255"),
                Property("outline_width", "0")
            )
        );
    }
}
