using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Tables;

/// <summary>Builds the table of a file of points: their coordinates as x and y, then their attributes.</summary>
internal sealed class PointTable(string name, int fileBytes)
{
    public Cells Cells { get; } = new(name, fileBytes);

    /// <summary>Starts a row; the attributes follow in <see cref="Cells"/>.</summary>
    /// <param name="points">Of the feature; null if it is a line or an area.</param>
    public void Begin(IReadOnlyList<Site>? points)
    {
        if (points is not { Count: <= 1 })
        {
            throw new InvalidDataException(
                $"{name}, row {Cells.RowCount + 1} is not a single point. A table needs points; polygons belong under 'window'."
            );
        }

        Cells.Add(points is [var east] ? east.X : double.NaN);
        Cells.Add(points is [var north] ? north.Y : double.NaN);
    }

    public void End() => Cells.EndRow(Cells.RowCount + 1, keepBlank: true);

    public Table Build(IEnumerable<string> attributes, Func<CoordinateSystem?> system, TableOptions options) =>
        Cells.RowCount > 0
            ? new(
                name,
                ["x", "y", .. attributes.Select(header => header is "x" or "y" ? $"{header}_attribute" : header)],
                Cells,
                [.. Enumerable.Range(0, Cells.RowCount)],
                options
            )
            {
                Geometry = system,
            }
            : throw new InvalidDataException($"{name} holds no points. Check that it is the right file.");
}
