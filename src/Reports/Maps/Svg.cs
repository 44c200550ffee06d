using System.Xml.Linq;

namespace ActorGeo.Reports.Maps;

/// <summary>SVG as an XML tree, so that text is escaped by construction.</summary>
internal static class Svg
{
    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(
            Namespace + name,
            attributes.Select(attribute => new XAttribute(
                attribute.Name,
                attribute.Value is double number ? Math.Round(number, 2) : attribute.Value
            ))
        );

    public static XElement Rectangle(double x, double y, double width, double height, string fill) =>
        Element("rect", ("x", x), ("y", y), ("width", width), ("height", height), ("fill", fill));

    public static XElement Text(double x, double y, string text, string anchor = "start", int size = 13, string weight = "normal")
    {
        XElement element = Element(
            "text",
            ("x", x),
            ("y", y),
            ("text-anchor", anchor),
            ("font-size", size),
            ("font-weight", weight),
            ("fill", "#222")
        );
        element.Add(Display.Text(text));
        return element;
    }

    public static string Document(double width, double height, IEnumerable<XElement> content)
    {
        XElement root = Element("svg", ("width", width), ("height", Math.Ceiling(height)), ("font-family", Display.Fonts));
        root.Add(
            new XAttribute("viewBox", FormattableString.Invariant($"0 0 {width} {Math.Ceiling(height)}")),
            Rectangle(0, 0, width, height + 1, "#fff"),
            content
        );
        return root.ToString(SaveOptions.DisableFormatting);
    }
}
