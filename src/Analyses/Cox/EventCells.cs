using ActorGeo.Analyses.Patterns;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Cox;

/// <summary>The events counted in square cells, each with its area in the window and its mean of each numeric covariate.</summary>
internal sealed class EventCells
{
    private readonly EventData _data;
    private readonly Trend _trend;

    /// <summary>Each cell is cut into 16 parts, which follow the window and the covariates.</summary>
    private readonly Grid _parts;
    private readonly double[] _areas;

    /// <summary>For each cell, its parts that lie in the window and have every covariate.</summary>
    private readonly int[][] _members;
    private readonly double[] _counts;

    /// <param name="side">The cells along the window's longer side.</param>
    public EventCells(EventData data, Trend trend, int side)
    {
        _data = data;
        _trend = trend;
        Grid grid = Grid.Over(data.Window.Bounds, data.Window.Bounds.LongerSide / side, 1, side);
        _parts = grid.Refine().Refine();
        _areas = Coverage.Areas(data.Window, _parts);
        IGrouping<int, int>[] cells =
        [
            .. Enumerable
                .Range(0, _parts.Count)
                .Where(part => _areas[part] > 1e-6 * _parts.CellArea && trend.HasCovariates(_parts.Centre(part)))
                .GroupBy(part => grid.NearestCell(_parts.Centre(part))),
        ];
        _members = Array.ConvertAll(cells, cell => cell.ToArray());
        Sites = Array.ConvertAll(_members, Middle);

        // An event on the window's edge may lie in a cell that has no usable part. It goes to the nearest that has.
        Dictionary<int, int> rows = cells.Index().ToDictionary(cell => cell.Item.Key, cell => cell.Index);
        _counts = new double[cells.Length];
        foreach (Site site in data.Events.Sites)
        {
            _counts[rows.TryGetValue(grid.NearestCell(site), out int row) ? row : rows.Values.MinBy(one => Sites[one].DistanceTo(site))]++;
        }
    }

    public Site[] Sites { get; }

    /// <summary>As CSV, in the system of the job's data.</summary>
    /// <param name="per">The unit of the areas.</param>
    public byte[] ToTable(double per)
    {
        string[] numeric = [.. _trend.Covariates.Keys.Except(_trend.Factors)];
        Func<Site, Site> toData = _data.Workspace.System.To(_data.Workspace.Data.System);
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream))
        {
            csv.Write(["x", "y", PpmSpec.EventsColumn, PpmSpec.AreaColumn, .. numeric.Select(name => (Cell)name)]);
            foreach ((int row, int[] parts) in _members.Index())
            {
                Site site = toData(Sites[row]);
                IEnumerable<Cell> means = numeric.Select(name => (Cell)Mean(parts, at => _trend.Covariates[name][at]));
                csv.Write([site.X, site.Y, _counts[row], parts.Sum(part => _areas[part]) / per, .. means]);
            }
        }

        return stream.ToArray();
    }

    private double Mean(int[] parts, Func<Site, double> value) =>
        parts.Sum(part => _areas[part] * value(_parts.Centre(part))) / parts.Sum(part => _areas[part]);

    /// <summary>The centroid; or the part nearest to it, if it lacks a covariate.</summary>
    private Site Middle(int[] parts)
    {
        var centroid = new Site(Mean(parts, site => site.X), Mean(parts, site => site.Y));
        return _trend.HasCovariates(centroid) ? centroid : parts.Select(_parts.Centre).MinBy(site => site.DistanceTo(centroid));
    }
}
