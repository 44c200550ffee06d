using nietras.SeparatedValues;

namespace ActorGeo.Formats.Tables;

/// <summary>Text, or a number; a number that is NaN is written as nothing.</summary>
internal readonly record struct Cell(string? Text, double Number)
{
    public static implicit operator Cell(string? text) => new(text, double.NaN);

    public static implicit operator Cell(double number) => new(null, number);
}

/// <summary>Writes UTF-8 CSV with round-trip numbers and the same line ends on every system.</summary>
internal sealed class CsvWriter : IDisposable
{
    private readonly StreamWriter _text;
    private readonly SepWriter _writer;

    public CsvWriter(string path, params IEnumerable<string> headers)
        : this(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 0), leaveOpen: false) =>
        Write([.. headers.Select(header => (Cell)header)]);

    /// <summary>Writes rows to a stream, with no header.</summary>
    public CsvWriter(Stream output, bool leaveOpen = true)
    {
        _text = new StreamWriter(output, bufferSize: 1 << 14, leaveOpen: leaveOpen) { NewLine = "\n" };
        _writer = Sep.New(',').Writer(o => o with { WriteHeader = false, Escape = true }).To(_text);
    }

    public void Write(params ReadOnlySpan<Cell> cells)
    {
        using SepWriter.Row row = _writer.NewRow();
        for (int c = 0; c < cells.Length; c++)
        {
            if (double.IsNaN(cells[c].Number))
            {
                row[c].Set(Defuse(cells[c].Text ?? ""));
            }
            else
            {
                row[c].Format(cells[c].Number);
            }
        }
    }

    public void Dispose()
    {
        _writer.Dispose();
        _text.Dispose();
    }

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula.</summary>
    private static string Defuse(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
}
