using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using ActorGeo.Reports.Maps;

namespace ActorGeo.Reports.Pages;

/// <summary>How many figures share a row on a wide screen: two, three or four.</summary>
internal enum FigureSize
{
    Wide,
    Panel,
    Small,
}

/// <summary>
/// One self-contained page, with nothing to fetch, and no script but its own. It is an XML tree, so a user's text cannot become markup.
/// </summary>
internal sealed class Report(string title, string subtitle)
{
    private readonly List<XElement> _body = [];
    private readonly List<XElement> _links = [];
    private readonly List<Figure> _figures = [];
    private readonly List<MapProbe> _probes = [];

    public IReadOnlyList<Figure> Figures => _figures;

    /// <summary>A report begins with its answer, so this is its first paragraph, after the heading of that section.</summary>
    public string? Headline { get; private set; }

    public void Section(string heading)
    {
        string id = $"section-{_links.Count + 1}";
        _links.Add(Tag("a", heading, new XAttribute("href", "#" + id)));
        _body.Add(Tag("h2", heading, new XAttribute("id", id)));
    }

    public void Heading(string text) => _body.Add(Tag("h3", text));

    /// <summary>Offers a headline that the page does not show. The first that is offered stands.</summary>
    public void Lead(string text) => Headline ??= _links.Count == 0 ? text : $"{_links[^1].Value}. {text}";

    public void Paragraph(string text)
    {
        Lead(text);
        _body.Add(Tag("p", text));
    }

    public void Note(string text) => _body.Add(Tag("p", text, Class("note")));

    /// <param name="textColumns">The columns after these hold numbers.</param>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, int textColumns = 1)
    {
        XElement Row(string tag, IReadOnlyList<string> cells) =>
            new("tr", cells.Select((cell, c) => Tag(tag, cell, c < textColumns ? null : Class("number"))));
        _body.Add(new XElement("div", Class("table"), new XElement("table", Row("th", headers), rows.Select(row => Row("td", row)))));
    }

    public void Show(FigureSize size, params IReadOnlyList<Figure> figures) => Show(size, null, figures);

    /// <param name="probe">Of the maps' own drawer.</param>
    public void Show(FigureSize size, MapProbe? probe, params IReadOnlyList<Figure> figures)
    {
        _figures.AddRange(figures);
        if (probe is not null && !_probes.Contains(probe))
        {
            _probes.Add(probe);
        }

        _body.Add(
            Tag(
                "div",
                "",
                Class($"figures {size.ToString().ToLowerInvariant()}"),
                probe is null ? null : new XAttribute("data-probe", $"probe-{_probes.IndexOf(probe)}"),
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
        string script = Resource("probe.js"),
            hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width, initial-scale=1")),
            new XElement(
                "meta",
                new XAttribute("http-equiv", "Content-Security-Policy"),
                new XAttribute("content", $"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'")
            ),
            Tag("title", title),
            Tag("style", Resource("report.css"))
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
        var body = new XElement("body", main, _probes.Select(Data), Tag("div", "", Class("probe"), new XAttribute("hidden", "")));

        // XML would escape the script's signs, which HTML reads as they stand.
        return "<!DOCTYPE html>\n"
            + new XElement("html", new XAttribute("lang", "en"), head, body)
                .ToString(SaveOptions.DisableFormatting)
                .Replace("</body>", _probes.Count > 0 ? $"<script>{script}</script></body>" : "</body>", StringComparison.Ordinal);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static XElement Data(MapProbe probe, int number) =>
        Tag(
            "div",
            "",
            new XAttribute("hidden", ""),
            new XAttribute("id", $"probe-{number}"),
            new XAttribute("data-frame", string.Join(' ', probe.Frame.Select(XmlConvert.ToString))),
            new XAttribute("data-percents", Convert.ToBase64String(probe.Percents)),
            probe.Names.Select(name => Tag("span", name))
        );

    /// <summary>Even empty text gives the element an end tag, which HTML needs.</summary>
    private static XElement Tag(string name, string text, params object?[] content) => new(name, Display.Text(text), content);

    private static XAttribute Class(string name) => new("class", name);
}
