using ExcelDataReader;

namespace ActorGeo.Formats.Tables;

/// <summary>
/// A sheet stores a merged cell's value in its first row alone; this gives it to the rows below. It is not spread sideways, since a
/// title would then look like a header. <see cref="Heading.Join"/> spreads the names that head several columns.
/// </summary>
internal sealed class MergedCells(CellRange[]? ranges)
{
    private readonly ILookup<int, CellRange> _starts = (ranges ?? [])
        .Where(range => range.ToRow > range.FromRow)
        .ToLookup(range => range.FromRow);
    private readonly Dictionary<int, (int LastRow, object? Value)> _open = [];

    /// <summary>Completes a row. The rows must come in their order, from 0.</summary>
    public void Fill(int row, object?[] values)
    {
        // A row with nothing of its own is the lower half of a tall row, not another place.
        if (Array.Exists(values, value => value is not null))
        {
            foreach ((int column, (int lastRow, object? value)) in _open)
            {
                values[column] ??= row <= lastRow ? value : null;
            }
        }

        foreach (CellRange range in _starts[row].Where(range => range.FromColumn >= 0 && range.FromColumn < values.Length))
        {
            Open(range.FromColumn, range.ToRow, values[range.FromColumn]);
        }
    }

    /// <summary>Notes a merged cell that starts in the current row.</summary>
    public void Open(int column, int lastRow, object? value) => _open[column] = (lastRow, value);
}
