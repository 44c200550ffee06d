using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Tables;

/// <summary>Builds the table of a file of points: their coordinates as x and y, then their attributes.</summary>
internal sealed class PointTable(string name, int fileBytes)
{
    private readonly Cells _cells = new(name, fileBytes);
    private int _features;
    private int? _firstMultiple;

    /// <summary>Adds a row for each point of a feature, or one without coordinates if it has no geometry.</summary>
    /// <param name="addAttributes">Adds the feature's other cells to a row.</param>
    public void Add(Shape shape, Action<Cells> addAttributes)
    {
        _features++;
        if (shape.HasEdges)
        {
            throw new InvalidDataException(
                $"{name}, row {_features} is not a single point. A table needs points; polygons belong under 'window'."
            );
        }

        _firstMultiple ??= shape.Points.Count > 1 ? _features : null;
        foreach (Site point in shape.Points.DefaultIfEmpty(new(double.NaN, double.NaN)))
        {
            _cells.Add(point.X);
            _cells.Add(point.Y);
            addAttributes(_cells);
            _cells.EndRow(_cells.RowCount + 1, keepBlank: true);
        }
    }

    public Table Build(IEnumerable<string> attributes, Func<CoordinateSystem?> system, TableOptions options)
    {
        if (_cells.RowCount == 0)
        {
            throw new InvalidDataException($"{name} holds no points. Check that it is the right file.");
        }

        if (_firstMultiple is int row)
        {
            options.Warn(
                $"{name} has features of several points, the first in row {row}. Each point was given a row with its feature's attributes, "
                    + $"so {_features:N0} features make {_cells.RowCount:N0} rows."
            );
        }

        string[] headers = ["x", "y", .. attributes.Select(header => header is "x" or "y" ? $"{header}_attribute" : header)];
        return new(name, headers, _cells, [.. Enumerable.Range(0, _cells.RowCount)], options) { Geometry = system };
    }
}
