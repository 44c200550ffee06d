using System.Xml.Linq;

namespace ActorGeo.Reports.Maps;

/// <summary>SVG as an XML tree, so that text is escaped by construction.</summary>
internal static class Drawing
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

    /// <param name="path">Its data, which may be empty.</param>
    public static XElement Stroke(string path, string colour, double width) =>
        Element("path", ("d", path), ("fill", "none"), ("stroke", colour), ("stroke-width", width));

    /// <summary>A group that is moved down.</summary>
    public static XElement Shifted(double by, IEnumerable<XElement> content)
    {
        XElement group = Element("g", ("transform", FormattableString.Invariant($"translate(0 {by:0.#})")));
        group.Add(content);
        return group;
    }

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
        root.Descendants().Where(element => (string?)element.Attribute("d") == "").Remove();
        return root.ToString(SaveOptions.DisableFormatting);
    }
}
