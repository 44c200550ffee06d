using System.Buffers;
using System.Globalization;

namespace ActorGeo.Formats.Tables;

/// <summary>The rows of a file as they come, trimmed, in one buffer. Blank rows are not kept. It enforces the limits of size.</summary>
/// <param name="fileBytes">The text may be only so much longer than the file, which a compressed or repeated value could pass.</param>
/// <param name="capacity">How many characters to expect.</param>
/// <param name="count">How many cells to expect.</param>
internal sealed class Cells(string name, int fileBytes, int capacity = 256, int count = 0)
{
    public const int MaxRows = 5_000_000,
        MaxColumns = 2000,
        MaxCells = 40_000_000;

    private readonly long _maxText = Math.Min(300_000_000, 1_000_000 + 100L * fileBytes);
    private readonly ArrayBufferWriter<char> _text = new(Math.Max(1, capacity));

    /// <summary>Where each cell's text ends; the complement of that for a number that the file stores as one.</summary>
    private readonly List<int> _ends = new(count + 1) { 0 };
    private readonly List<int> _firsts = [0];
    private readonly List<int> _lines = [];

    public int RowCount => _lines.Count;

    /// <summary>Empty beyond the end of the row.</summary>
    public ReadOnlySpan<char> this[int row, int column] =>
        column < Width(row) ? _text.WrittenSpan[End(_firsts[row] + column)..End(_firsts[row] + column + 1)] : [];

    public static InvalidDataException TooLarge(string name) =>
        new(
            $"{name} is past the limits of a table: {MaxRows:N0} rows, {MaxColumns:N0} columns and {MaxCells:N0} cells. Save only the rows and columns that the job needs."
        );

    public int Width(int row) => _firsts[row + 1] - _firsts[row];

    /// <summary>From 1; or 0 in a format that has no lines.</summary>
    public int Line(int row) => _lines[row];

    /// <summary>Whether the file stores the cell as a number, so that its spelling is not in doubt.</summary>
    public bool IsTyped(int row, int column) => column < Width(row) && _ends[_firsts[row] + column + 1] < 0;

    public void Add(ReadOnlySpan<char> text)
    {
        text = text is [> ' ' and < '\x7F', .., > ' ' and < '\x7F'] ? text : text.Trim().Trim("\uFEFF\u200B");
        if (_ends.Count > MaxCells || _ends.Count - _firsts[^1] > MaxColumns)
        {
            throw TooLarge(name);
        }

        if (_text.WrittenCount + text.Length > _maxText)
        {
            throw new InvalidDataException(
                $"{name} unpacks to more text than the limit of {_maxText:N0} characters for its size. Save the columns that the job needs as CSV."
            );
        }

        _text.Write(text);
        _ends.Add(_text.WrittenCount);
    }

    public void Add(double number)
    {
        Span<char> text = stackalloc char[32];
        Add(
            text[..(double.IsFinite(number) && number.TryFormat(text, out int length, default, CultureInfo.InvariantCulture) ? length : 0)]
        );
        _ends[^1] = ~_ends[^1];
    }

    /// <summary>Adds a value of a file that stores its type.</summary>
    public void AddValue(object? value)
    {
        if (value is double or int)
        {
            Add(Convert.ToDouble(value, CultureInfo.InvariantCulture));
            return;
        }

        Add(
            value switch
            {
                DateTime date => date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),

                // Degrees, minutes and seconds are often typed as hours.
                TimeSpan time => $"{(time.Ticks < 0 ? "-" : "")}{(long)time.Duration().TotalHours}:{time:mm\\:ss\\.fff}",
                _ => value?.ToString(),
            }
        );
    }

    /// <param name="keepBlank">For a record, which keeps its number even if it holds nothing.</param>
    public void EndRow(int line, bool keepBlank = false)
    {
        if (End(_firsts[^1]) == _text.WrittenCount && !keepBlank)
        {
            _ends.RemoveRange(_firsts[^1] + 1, _ends.Count - _firsts[^1] - 1);
            return;
        }

        _firsts.Add(_ends.Count - 1);
        _lines.Add(_lines.Count <= MaxRows ? line : throw TooLarge(name));
    }

    public string[] Row(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => this[row, column].ToString())];

    private int End(int cell) => _ends[cell] < 0 ? ~_ends[cell] : _ends[cell];
}
