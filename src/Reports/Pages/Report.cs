using System.Xml.Linq;
using static ActorGeo.Reports.Pages.Html;

namespace ActorGeo.Reports.Pages;

/// <summary>How many figures share a row on a wide screen: two, three or four.</summary>
internal enum FigureSize
{
    Wide,
    Panel,
    Small,
}

/// <summary>A part of a section: either markup, or a group of figures.</summary>
internal sealed record Block(XElement? Markup, FigureSize Size = default, IReadOnlyList<Figure>? Figures = null);

/// <param name="Heading">Null for what comes before the first heading.</param>
internal sealed record Section(string? Heading)
{
    public List<Block> Blocks { get; } = [];

    /// <summary>Its finding in a sentence, which shows while it is folded.</summary>
    public string? Lead { get; set; }

    /// <summary>Whether it only leads up to the report's answer.</summary>
    public bool IsPreface { get; init; }

    public IEnumerable<Figure> Figures => Blocks.SelectMany(block => block.Figures ?? []);
}

/// <summary>What a report says, section by section. <see cref="ReportPage"/> lays it out.</summary>
internal sealed class Report(string title, string subtitle)
{
    private readonly List<Section> _sections = [new(null)];

    public string Title => title;

    public string Subtitle => subtitle;

    public IReadOnlyList<Section> Sections => _sections;

    public IEnumerable<Figure> Figures => _sections.SelectMany(section => section.Figures);

    /// <summary>A report begins with its answer, so this is its first finding, after that of any preface.</summary>
    public string? Headline
    {
        get
        {
            Section[] leading = [.. _sections.Where(section => section.Lead is not null)];
            IEnumerable<string?> findings = leading
                .Take(1 + leading.TakeWhile(section => section.IsPreface).Count())
                .Select(section => section.Heading is null ? section.Lead : $"{section.Heading}. {section.Lead}");
            return leading.Length == 0 ? null : string.Join(' ', findings.Append(Coda).OfType<string>());
        }
    }

    /// <summary>A sentence that ends the headline, if that gives only a part of the answer.</summary>
    public string? Coda { get; init; }

    public void Section(string heading, bool isPreface = false) => _sections.Add(new(heading) { IsPreface = isPreface });

    public void Heading(string text) => Add(Tag("h3", text));

    /// <summary>Offers a finding, for the section and for the whole report. The first that is offered stands.</summary>
    public void Lead(string text) => _sections[^1].Lead ??= text;

    public void Paragraph(string text)
    {
        Lead(text);
        Add(Tag("p", text));
    }

    public void Note(string text) => Add(Tag("p", text, Class("note")));

    /// <param name="textColumns">The columns after these hold numbers.</param>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, int textColumns = 1)
    {
        // Only long text may wrap. A table that is then too wide scrolls.
        const int LongestUnbroken = 32;
        XAttribute? Kind(string cell, int column) =>
            column >= textColumns ? Class("number")
            : cell.Length > LongestUnbroken ? Class("prose")
            : null;
        XElement Row(string tag, IReadOnlyList<string> cells) =>
            new("tr", cells.Select((cell, c) => Tag(tag, cell, Kind(cell, c))));
        var table = new XElement("table", Row("th", headers), rows.Select(row => Row("td", row)));

        // A table that scrolls must be within reach of the keyboard.
        Add(new XElement("div", Class("table"), new XAttribute("tabindex", 0), table));
    }

    public void Show(FigureSize size, params IReadOnlyList<Figure> figures) => _sections[^1].Blocks.Add(new(null, size, figures));

    /// <summary>Preformatted text that the reader can unfold.</summary>
    public void Listing(string summary, string text) =>
        Add(new XElement("details", Class("listing"), Tag("summary", summary), Tag("pre", text)));

    private void Add(XElement markup) => _sections[^1].Blocks.Add(new(markup));
}
