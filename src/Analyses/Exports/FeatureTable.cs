using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Exports;

/// <summary>A table of results as features. One that would have too many fields keeps a feature for each row.</summary>
internal sealed class FeatureTable
{
    private readonly ResultTable _table;
    private readonly byte[]?[]? _outlines;
    private readonly int _rowsOfPlace;
    private readonly int _rowsOfFeature;
    private readonly int _wkt;

    /// <summary>For each field, the row of the feature and the column that it comes from.</summary>
    private readonly (int Row, int Column)[] _sources;
    private readonly (double Low, double High)?[] _ranges;

    /// <param name="outlines">The well-known binary of each place, if the table does not place them.</param>
    public FeatureTable(ResultTable table, Pivot? pivot, byte[]?[]? outlines)
    {
        _table = table;
        _outlines = outlines;
        _wkt = Column("wkt");
        _rowsOfPlace = pivot is null ? 1 : pivot.Fields.Length / pivot.Values.Length;
        Pivot used = pivot is { Fields.Length: <= GeoPackageWriter.MaxFields } ? pivot : new([], [], []);
        _rowsOfFeature = ReferenceEquals(used, pivot) ? _rowsOfPlace : 1;

        // A key comes before the values, and may be the user's own name for a column.
        int[] values = Array.ConvertAll(used.Values, Column);
        int[] keys = Array.ConvertAll(used.Keys, key => Array.FindLastIndex(table.Fields, values[0] - 1, field => field.Name == key));
        int[] shared = [.. Enumerable.Range(0, table.Fields.Length).Except([.. keys, .. values, _wkt])];
        (int Row, int Column)[] spread = [.. used.Fields.Select((_, field) => (field / values.Length, values[field % values.Length]))];
        _sources = [.. shared.Select(column => (0, column)), .. spread];
        Fields =
        [
            .. shared.Select(column => table.Fields[column]),
            .. used.Fields.Zip(spread, (name, source) => table.Fields[source.Column] with { Name = name }),
        ];
        _ranges = new (double, double)?[Fields.Length];
    }

    public Field[] Fields { get; }

    public bool HasPolygons => _outlines is not null || _wkt >= 0;

    /// <summary>The least and greatest number of a field, once the features have been gone through; null if it has none.</summary>
    public (double Low, double High)? RangeOf(int field) => _ranges[field];

    public IEnumerable<Feature> Features()
    {
        int x = Column("x");
        int y = Column("y");
        foreach ((int number, object?[][] rows) in _table.Rows.Chunk(_rowsOfFeature).Index())
        {
            object?[] values = Array.ConvertAll(_sources, source => rows[source.Row][source.Column]);
            Widen(values);
            yield return new(
                _outlines is not null ? FeatureGeometry.Polygons(_outlines[number * _rowsOfFeature / _rowsOfPlace])
                    : _wkt >= 0 ? FeatureGeometry.Polygons(rows[0][_wkt] as string)
                    : FeatureGeometry.Point(rows[0][x] as double?, rows[0][y] as double?),
                values
            );
        }
    }

    private int Column(string name) => Array.FindLastIndex(_table.Fields, field => field.Name == name);

    private void Widen(object?[] values)
    {
        for (int field = 0; field < values.Length; field++)
        {
            if (values[field] is double value && double.IsFinite(value))
            {
                _ranges[field] = _ranges[field] is var (low, high) ? (Math.Min(low, value), Math.Max(high, value)) : (value, value);
            }
        }
    }
}
