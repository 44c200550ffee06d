using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using static ActorGeo.Reports.Pages.Html;

namespace ActorGeo.Reports.Pages;

/// <summary>
/// A report as one page, with nothing to fetch and no script but its own. The answer and one map to explore are open, and the other
/// sections are folded. Without scripts, it shows the figures in the place of that map.
/// </summary>
/// <param name="filesOf">A figure's own files, from the report's folder.</param>
internal sealed class ReportPage(Report report, Func<Figure, string[]> filesOf)
{
    private readonly List<Figure> _maps = [.. report.Figures.Where(figure => figure.Frame is not null)];

    /// <summary>The first section with a map of values holds the explorer.</summary>
    private readonly Section? _explored = report.Sections.FirstOrDefault(section => section.Figures.Any(HasValues));

    /// <param name="results">The other result files.</param>
    public string Write(IReadOnlyList<string> warnings, IEnumerable<string> results)
    {
        string[] scripts = [.. _explored is null ? [] : new[] { "leaflet.js", "explorer.js" }, "pointer.js", "page.js", "slider.js"];
        string script = string.Join("\n;", scripts.Select(Resource));
        string style = (_explored is null ? "" : Resource("leaflet.css")) + Resource("report.css");
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        var head = new XElement(
            "head",
            new XElement("meta", new XAttribute("charset", "utf-8")),
            new XElement("meta", new XAttribute("name", "viewport"), new XAttribute("content", "width=device-width, initial-scale=1")),
            new XElement(
                "meta",
                new XAttribute("http-equiv", "Content-Security-Policy"),
                new XAttribute("content", $"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'")
            ),
            Tag("title", report.Title)
        );
        Section first = report.Sections.FirstOrDefault(section => section.Blocks.Count > 0) ?? report.Sections[0];
        var main = new XElement(
            "main",
            Tag("h1", report.Title),
            Tag("p", report.Subtitle, Class("note")),
            Alert(warnings),
            report.Sections.Append(Files(results)).Select((section, s) => Lay(section, s, section == first || section == _explored))
        );
        XElement data = Tag("div", "", new XAttribute("id", "map-data"), new XAttribute("hidden", ""), MapData.Json(_maps));
        var body = new XElement("body", main, data, Tag("div", "", Class("probe"), new XAttribute("hidden", "")));

        // XML would escape the signs of the style and the script, which HTML reads as they stand.
        return "<!DOCTYPE html>\n"
            + new XElement("html", new XAttribute("lang", "en"), head, body)
                .ToString(SaveOptions.DisableFormatting)
                .Replace("</head>", $"<style>{style}</style></head>", StringComparison.Ordinal)
                .Replace("</body>", $"<script>{script}</script></body>", StringComparison.Ordinal);
    }

    private static bool HasValues(Figure figure) => figure.Readings.Count > 0;

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static XElement? Alert(IReadOnlyList<string> warnings) =>
        warnings.Count == 0
            ? null
            : new("div", Class("warnings"), Tag("strong", "Read this first"), new XElement("ul", warnings.Select(text => Tag("li", text))));

    private static Section Files(IEnumerable<string> results)
    {
        var files = new Section("Result files") { Lead = "The tables and maps, which lie beside this report." };
        files.Blocks.Add(new(new XElement("ul", Class("files"), results.Select(name => new XElement("li", Link(name, name))))));
        return files;
    }

    private XElement? Lay(Section section, int number, bool isOpen)
    {
        List<XElement> content = [.. section.Blocks.Select(Lay)];
        if (section == _explored)
        {
            // The explorer follows the opening paragraphs, and the figures that it repeats are folded away once it runs.
            int maps = section.Blocks.FindIndex(block => block.Figures?.Any(HasValues) == true);
            maps -= maps > 0 && content[maps - 1].Name == "h3" ? 1 : 0;
            int opening = content.Take(maps).TakeWhile(element => element.Name == "p").Count();
            var figures = new XElement(
                "details",
                Class("print"),
                new XAttribute("open", ""),
                Tag("summary", "Figures for print"),
                content[maps..]
            );
            content =
            [
                .. content[..opening],
                Tag("div", "", Class("explorer"), new XAttribute("hidden", "")),
                .. content[opening..maps],
                figures,
            ];
        }

        if (section.Heading is null)
        {
            return content.Count == 0 ? null : new("div", content);
        }

        return new(
            "details",
            Class("section"),
            new XAttribute("id", $"section-{number}"),
            isOpen ? new XAttribute("open", "") : null,
            new XElement("summary", Tag("h2", section.Heading), section.Lead is null ? null : Tag("span", section.Lead, Class("lead"))),
            content
        );
    }

    private XElement Lay(Block block) =>
        block.Markup ?? Tag("div", "", Class($"figures {block.Size.ToString().ToLowerInvariant()}"), block.Figures!.Select(Lay));

    private XElement Lay(Figure figure)
    {
        var image = new XElement(
            "img",
            new XAttribute("alt", Display.Text(figure.Title)),
            figure.Frame is null ? null : new XAttribute("data-map", _maps.IndexOf(figure)),
            figure.Time is null ? null : new XAttribute("data-time", figure.Time),
            new XAttribute("src", "data:image/svg+xml;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg)))
        );
        IEnumerable<XElement> links = filesOf(figure).Select(file => Link(Path.GetExtension(file)[1..].ToUpperInvariant(), file));
        return new("figure", image, Tag("figcaption", "", links));
    }
}
