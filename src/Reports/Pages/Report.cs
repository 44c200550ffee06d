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

    /// <summary>A report begins with its answer, so this is its first paragraph, after the heading of that section.</summary>
    public string? Headline { get; private set; }

    public void Section(string heading) => _sections.Add(new(heading));

    public void Heading(string text) => Add(Tag("h3", text));

    /// <summary>Offers a finding, for the section and for the whole report. The first that is offered stands.</summary>
    public void Lead(string text)
    {
        Headline ??= _sections[^1].Heading is { } heading ? $"{heading}. {text}" : text;
        _sections[^1].Lead ??= text;
    }

    public void Paragraph(string text)
    {
        Lead(text);
        Add(Tag("p", text));
    }

    public void Note(string text) => Add(Tag("p", text, Class("note")));

    /// <param name="textColumns">The columns after these hold numbers.</param>
    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows, int textColumns = 1)
    {
        XElement Row(string tag, IReadOnlyList<string> cells) =>
            new("tr", cells.Select((cell, c) => Tag(tag, cell, c < textColumns ? null : Class("number"))));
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
