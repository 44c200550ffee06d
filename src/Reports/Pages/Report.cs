using System.Text;
using System.Xml.Linq;

namespace ActorGeo.Reports.Pages;

/// <summary>How many figures share a row on a wide screen: two, three or four.</summary>
internal enum FigureSize
{
    Wide,
    Panel,
    Small,
}

/// <summary>
/// One self-contained page, with no script and nothing to fetch. It is an XML tree, so a user's text cannot become markup.
/// </summary>
internal sealed class Report(string title, string subtitle)
{
    private readonly List<XElement> _body = [];
    private readonly List<XElement> _links = [];
    private readonly List<Figure> _figures = [];

    public IReadOnlyList<Figure> Figures => _figures;

    public void Section(string heading)
    {
        string id = $"section-{_links.Count + 1}";
        _links.Add(Tag("a", heading, new XAttribute("href", "#" + id)));
        _body.Add(Tag("h2", heading, new XAttribute("id", id)));
    }

    public void Heading(string text) => _body.Add(Tag("h3", text));

    public void Paragraph(string text) => _body.Add(Tag("p", text));

    public void Note(string text) => _body.Add(Tag("p", text, Class("note")));

    /// <param name="textColumns">The columns after these hold numbers.</param>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, int textColumns = 1)
    {
        XElement Row(string tag, IReadOnlyList<string> cells) =>
            new("tr", cells.Select((cell, c) => Tag(tag, cell, c < textColumns ? null : Class("number"))));
        _body.Add(new XElement("div", Class("table"), new XElement("table", Row("th", headers), rows.Select(row => Row("td", row)))));
    }

    public void Show(FigureSize size, params IReadOnlyList<Figure> figures)
    {
        _figures.AddRange(figures);
        _body.Add(
            Tag(
                "div",
                "",
                Class($"figures {size.ToString().ToLowerInvariant()}"),
                figures.Select(figure => new XElement(
                    "img",
                    new XAttribute("alt", Display.Text(figure.Title)),
                    new XAttribute("src", "data:image/svg+xml;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg)))
                ))
            )
        );
    }

    /// <summary>Preformatted text that the reader can unfold.</summary>
    public void Listing(string summary, string text) => _body.Add(new XElement("details", Tag("summary", summary), Tag("pre", text)));

    public string Html(IReadOnlyList<string> warnings)
    {
        using var css = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream("report.css")!);
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width, initial-scale=1")),
            new XElement(
                "meta",
                new XAttribute("http-equiv", "Content-Security-Policy"),
                new XAttribute("content", "default-src 'none'; img-src data:; style-src 'unsafe-inline'")
            ),
            Tag("title", title),
            Tag("style", css.ReadToEnd())
        );
        XElement? alert =
            warnings.Count == 0
                ? null
                : new XElement(
                    "div",
                    Class("warnings"),
                    Tag("strong", "Read this first"),
                    new XElement("ul", warnings.Select(warning => Tag("li", warning)))
                );
        var main = new XElement("main", Tag("h1", title), Tag("p", subtitle, Class("note")), Tag("nav", "", _links), alert, _body);
        return "<!DOCTYPE html>\n"
            + new XElement("html", new XAttribute("lang", "en"), head, new XElement("body", main)).ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>Even empty text gives the element an end tag, which HTML needs.</summary>
    private static XElement Tag(string name, string text, params object?[] content) => new(name, Display.Text(text), content);

    private static XAttribute Class(string name) => new("class", name);
}
