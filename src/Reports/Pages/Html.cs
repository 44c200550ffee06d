using System.Xml.Linq;

namespace ActorGeo.Reports.Pages;

/// <summary>HTML as an XML tree, so that a user's text cannot become markup.</summary>
internal static class Html
{
    /// <summary>Even empty text gives the element an end tag, which HTML needs.</summary>
    public static XElement Tag(string name, string text, params object?[] content) => new(name, Display.Text(text), content);

    public static XAttribute Class(string name) => new("class", name);

    /// <param name="path">Of a result, from the report's folder.</param>
    public static XElement Link(string text, string path) =>
        Tag("a", text, new XAttribute("href", string.Join('/', path.Split('/').Select(Uri.EscapeDataString))));
}
