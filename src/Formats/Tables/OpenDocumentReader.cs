using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads the sheets of an OpenDocument spreadsheet, as part 3 of OASIS ODF 1.3 lays them out.</summary>
internal sealed class OpenDocumentReader
{
    public const string ContentEntry = "content.xml";

    private const string Office = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";
    private const string Style = "urn:oasis:names:tc:opendocument:xmlns:style:1.0";
    private const string Tables = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    private const string Text = "urn:oasis:names:tc:opendocument:xmlns:text:1.0";

    /// <summary>A count of blanks is a few bytes in the file, whatever it says.</summary>
    private const int MostBlanks = 100;

    private readonly string _name;
    private readonly int _fileBytes;
    private readonly XmlReader _xml;

    private OpenDocumentReader(string name, int fileBytes, XmlReader xml)
    {
        _name = name;
        _fileBytes = fileBytes;
        _xml = xml;
    }

    public static IEnumerable<Sheet> Sheets(string name, byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        using var xml = XmlReader.Create(zip.GetEntry(ContentEntry)!.Open(), new() { CloseInput = true, CheckCharacters = false });
        var reader = new OpenDocumentReader(name, bytes.Length, xml);
        var hiddenStyles = new HashSet<string?>();
        string style = "";
        bool isSpreadsheet = false;
        while (xml.Read())
        {
            isSpreadsheet |= reader.IsAt(Office, "spreadsheet");
            if (reader.IsAt(Style, "style"))
            {
                style = xml.GetAttribute("name", Style) ?? "";
            }
            else if (reader.IsAt(Style, "table-properties") && xml.GetAttribute("display", Tables) == "false")
            {
                hiddenStyles.Add(style);
            }
            else if (isSpreadsheet && reader.IsAt(Tables, "table") && xml.GetAttribute("name", Tables) is { } sheet)
            {
                yield return new(sheet, !hiddenStyles.Contains(xml.GetAttribute("style-name", Tables)), reader.ReadCells);
            }
        }

        if (!isSpreadsheet)
        {
            throw new FormatException("it is an OpenDocument file, but not a spreadsheet");
        }
    }

    private bool IsAt(string space, string element) =>
        _xml.NodeType == XmlNodeType.Element && _xml.LocalName == element && _xml.NamespaceURI == space;

    /// <summary>Moves to each node within the current element, and gives its depth.</summary>
    private IEnumerable<int> Descendants()
    {
        int depth = _xml.Depth;
        bool isEmpty = _xml.IsEmptyElement;
        while (!isEmpty && _xml.Read() && _xml.Depth > depth)
        {
            yield return _xml.Depth - depth;
        }
    }

    private int Count(string attribute, string space = Tables) =>
        _xml.GetAttribute(attribute, space) is not { } text ? 1
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count
        : throw new FormatException($"'{attribute}' is not a count");

    private Cells ReadCells(int mostRows)
    {
        var cells = new Cells(_name, _fileBytes);
        var merged = new MergedCells(null);
        int line = 0;
        int width = 0;
        foreach (int _ in Descendants().Where(_ => IsAt(Tables, "table-row")).TakeWhile(_ => cells.RowCount < mostRows))
        {
            int repeats = Count("number-rows-repeated");
            List<object?> own = ReadRow(line, merged);
            if (own.Count > 0 && (long)repeats * own.Count > Cells.MaxCells)
            {
                throw Cells.TooLarge(_name);
            }

            // A sheet ends in one blank row that is repeated a million times.
            width = Math.Max(width, own.Count);
            for (int copy = 0; own.Count > 0 && copy < repeats && cells.RowCount < mostRows; copy++)
            {
                object?[] values = [.. own, .. new object?[width - own.Count]];
                merged.Fill(line + copy, values);
                Array.ForEach(values, cells.AddValue);
                cells.EndRow(line + copy + 1);
            }

            line = checked(line + repeats);
        }

        return cells;
    }

    /// <summary>Up to the last cell that has a value.</summary>
    private List<object?> ReadRow(int row, MergedCells merged)
    {
        var values = new List<object?>();
        long column = 0;
        foreach (int _ in Descendants().Where(_ => IsAt(Tables, "table-cell") || IsAt(Tables, "covered-table-cell")))
        {
            int repeats = Count("number-columns-repeated");
            int rows = Count("number-rows-spanned");

            // A cell that a merged one covers may keep the value that it had before.
            bool isCovered = _xml.LocalName == "covered-table-cell";
            if (ReadValue() is { } value && !isCovered)
            {
                if (column + repeats > Cells.MaxColumns)
                {
                    throw Cells.TooLarge(_name);
                }

                values.AddRange(new object?[column - values.Count]);
                values.AddRange(Enumerable.Repeat(value, repeats));
                if (rows > 1)
                {
                    merged.Open((int)column, checked(row + rows - 1), value);
                }
            }

            column += repeats;
        }

        return values;
    }

    /// <summary>The value that is stored, and not the text that its format shows.</summary>
    private object? ReadValue()
    {
        string Stored(string attribute) => _xml.GetAttribute(attribute, Office) ?? throw new FormatException($"a cell has no {attribute}");
        object? stored = _xml.GetAttribute("value-type", Office) switch
        {
            "float" or "percentage" or "currency" => XmlConvert.ToDouble(Stored("value")),
            "date" => DateTimeOffset.Parse(Stored("date-value"), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).DateTime,
            "time" => XmlConvert.ToTimeSpan(Stored("time-value")),
            "boolean" => XmlConvert.ToBoolean(Stored("boolean-value")),
            _ => _xml.GetAttribute("string-value", Office) is { Length: > 0 } given ? given : null,
        };
        string shown = ReadParagraphs();
        return stored ?? (string.IsNullOrWhiteSpace(shown) ? null : shown);
    }

    /// <summary>A cell's own text, without that of its comments and drawings.</summary>
    private string ReadParagraphs()
    {
        var text = new StringBuilder();
        bool isInParagraph = false;
        foreach (int depth in Descendants())
        {
            if (depth == 1)
            {
                isInParagraph = IsAt(Text, "p");
                text.Append(isInParagraph && text.Length > 0 ? "\n" : "");
            }
            else if (isInParagraph)
            {
                text.Append(
                    IsAt(Text, "s") ? new string(' ', Math.Min(MostBlanks, Count("c", Text)))
                    : IsAt(Text, "tab") ? "\t"
                    : IsAt(Text, "line-break") ? "\n"
                    : _xml.NodeType is XmlNodeType.Comment or XmlNodeType.ProcessingInstruction ? ""
                    : _xml.Value
                );
            }
        }

        return text.ToString();
    }
}
