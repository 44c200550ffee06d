using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Maps;

/// <summary>A result as CSV, with a row for each place and group.</summary>
/// <param name="sites">As the results repeat them.</param>
internal sealed class TableFile(ResultLayout layout, Site[] sites, RowNames names) : IMapFile
{
    public IPartWriter Begin((int From, int To) blocks, Stream output) => new Writer(layout, sites, names, blocks, output);

    public void Assemble(ResultFolder results, IReadOnlyList<FilePart> parts)
    {
        using var header = new MemoryStream();
        using (var csv = new CsvWriter(header))
        {
            csv.Write(["point", "x", "y", .. layout.Keys, .. layout.Columns, .. names.Headers]);
        }

        results.Assemble($"{layout.Name}.csv", header.ToArray(), parts.Select(part => part.Bytes), []);
    }

    private sealed class Writer(ResultLayout layout, Site[] sites, RowNames names, (int From, int To) span, Stream output) : IPartWriter
    {
        private readonly Cell[] _row = new Cell[3 + layout.Keys.Length + layout.Columns.Length + names.Headers.Length];
        private readonly Cell[][] _keys =
        [
            .. layout.Groups.Select(group =>
                group
                    .Select((text, key) => key == layout.NumericKey ? (Cell)double.Parse(text, CultureInfo.InvariantCulture) : text)
                    .ToArray()
            ),
        ];
        private int _next = span.From;

        public void Write(int[] places, Rows rows)
        {
            using var csv = new CsvWriter(output);
            for (int i = 0; i < places.Length; i++)
            {
                SkipTo(csv, places[i]);
                WriteNext(csv, rows[i]);
            }
        }

        public EncodedBlock[] Complete()
        {
            using var csv = new CsvWriter(output);
            SkipTo(csv, span.To);
            return [];
        }

        private void SkipTo(CsvWriter csv, int place)
        {
            while (_next < place)
            {
                WriteNext(csv, []);
            }
        }

        private void WriteNext(CsvWriter csv, ReadOnlySpan<double> values)
        {
            _row[0] = _next + 1;
            _row[1] = sites[_next].X;
            _row[2] = sites[_next].Y;
            string[] texts = names.Texts(_next);
            for (int i = 0; i < texts.Length; i++)
            {
                _row[_row.Length - texts.Length + i] = texts[i];
            }

            _next++;
            for (int group = 0; group < layout.Groups.Length; group++)
            {
                _keys[group].AsSpan(0, layout.Keys.Length).CopyTo(_row.AsSpan(3));
                for (int column = 0; column < layout.Columns.Length; column++)
                {
                    double value = values.IsEmpty ? double.NaN : values[layout.ColumnOf(group * layout.Columns.Length + column)];
                    _row[3 + layout.Keys.Length + column] = layout.ClassOf(group, column, value) is { } name ? (Cell)name : value;
                }

                csv.Write(_row);
            }
        }
    }
}
