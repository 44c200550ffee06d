using System.Xml.Linq;

namespace ActorGeo.Reports.Maps;

/// <summary>A QGIS layer style that colours and names the classes in one band of a raster.</summary>
internal static class QgisStyle
{
    /// <param name="band">From 1. Its values are the numbers of the classes, also from 1.</param>
    public static string Of(int band, IReadOnlyList<string> classes, int[] colours)
    {
        XElement Entry(string name, int c) =>
            new(
                "paletteEntry",
                new XAttribute("value", c + 1),
                new XAttribute("label", Display.Text(name)),
                new XAttribute("color", Palette.Hex(colours[c])),
                new XAttribute("alpha", 255)
            );
        var renderer = new XElement(
            "rasterrenderer",
            new XAttribute("type", "paletted"),
            new XAttribute("band", band),
            new XAttribute("opacity", 1),
            new XAttribute("alphaBand", -1),
            new XElement("colorPalette", classes.Select(Entry))
        );
        return new XElement("qgis", new XAttribute("version", "3.22.0"), new XElement("pipe", renderer)).ToString(
            SaveOptions.DisableFormatting
        );
    }
}
