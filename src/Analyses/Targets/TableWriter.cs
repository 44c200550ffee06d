using System.Globalization;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Writes a result as CSV, with a row for each site and group.</summary>
internal sealed class TableWriter(ResultFolder results, ResultLayout layout, Site[] sites) : ITargetWriter
{
    private readonly CsvWriter _csv = results.Csv($"{layout.Name}.csv", ["point", "x", "y", .. layout.Keys, .. layout.Columns]);
    private readonly Cell[] _row = new Cell[3 + layout.Keys.Length + layout.Columns.Length];
    private readonly Cell[][] _keys =
    [
        .. layout.Groups.Select(group =>
            group.Select((text, key) => key == layout.NumericKey ? (Cell)double.Parse(text, CultureInfo.InvariantCulture) : text).ToArray()
        ),
    ];
    private int _next;

    public void Write(int place, ReadOnlySpan<double> values)
    {
        SkipTo(place);
        WriteNext(values);
    }

    public void Complete() => SkipTo(sites.Length);

    public void Dispose() => _csv.Dispose();

    private void SkipTo(int place)
    {
        while (_next < place)
        {
            WriteNext([]);
        }
    }

    private void WriteNext(ReadOnlySpan<double> values)
    {
        (_row[1], _row[2]) = (sites[_next].X, sites[_next].Y);
        _row[0] = ++_next;
        for (int group = 0; group < layout.Groups.Length; group++)
        {
            for (int key = 0; key < layout.Keys.Length; key++)
            {
                _row[3 + key] = _keys[group][key];
            }

            for (int column = 0; column < layout.Columns.Length; column++)
            {
                double value = values.IsEmpty ? double.NaN : values[group * layout.Columns.Length + column];
                _row[3 + layout.Keys.Length + column] = layout.ClassOf(group, column, value) is { } name ? (Cell)name : value;
            }

            _csv.Write(_row);
        }
    }
}
