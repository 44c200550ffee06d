using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A window given as a table of vertices, in their order along each ring. A ring inside another is a hole.</summary>
internal sealed class Outline
{
    private const string Format = "an outline";

    /// <summary>Names that surely part rings, with those that R's sf and QGIS write.</summary>
    private static readonly string[] RingNames =
    [
        .. "ring ringid part partid piece polygon polygonid poly polyid anillo anel parte poligono".Split(' '),
        .. "l1 l2 l3 vertexpart vertexpartring".Split(' '),
    ];

    /// <summary>Names that part rings if their values come in runs, and otherwise label the vertices.</summary>
    private static readonly string[] LabelNames = "id fid pid sid shapeid group hole name island region nombre nome".Split(' ');

    private readonly JobInputs _inputs;
    private readonly string _key;
    private readonly Table _table;
    private readonly CoordinateSystem _assumed;

    /// <summary>The rows that are not empty.</summary>
    private readonly int[] _rows;

    private Outline(JobInputs inputs, string key, Table table, CoordinateSystem assumed)
    {
        _inputs = inputs;
        _key = key;
        _table = table;
        _assumed = assumed;
        _rows = [.. Enumerable.Range(0, table.RowCount).Where(row => Columns.Any(column => table.Text(row, column) is not null))];
    }

    private IEnumerable<int> Columns => Enumerable.Range(0, _table.Headers.Count);

    /// <param name="key">Where the job names the table.</param>
    /// <param name="assumed">The system of vertices that are not plainly degrees.</param>
    public static PolygonFile Read(JobInputs inputs, string key, Table table, CoordinateSystem assumed) =>
        new Outline(inputs, key, table, assumed).Read();

    private static bool FitsDegrees(Site[] sites) => !sites.Any(site => Math.Abs(site.X) > 360 || Math.Abs(site.Y) > 90);

    private PolygonFile Read()
    {
        (int x, int y) = _table.Headers.All(header => header.Length == 0) ? UnnamedColumns() : NamedColumns();
        var columns = new CoordinateColumns(_inputs, _key, _table, packing: null, hemisphere: null);
        bool writtenAsAngles = columns.HaveAngles(x, y);
        Site[] sites = writtenAsAngles ? columns.Degrees(x, y) : columns.Numbers(x, y);
        CoordinateSystem system = System(sites, saysDegrees: writtenAsAngles || (NamesAngle(x) && NamesAngle(y)));
        if (system.IsGeographic)
        {
            sites = columns.InHemispheres(sites, x, y);
        }

        List<List<Site>> rings = [.. Parts(sites, RingColumns(x, y)).SelectMany(part => SplitWhereClosed(sites, part))];
        Polygon[] polygons = Damage.Guard(_table.Name, Format, () => new Rings(rings).ByNesting());
        return new PolygonFile([polygons], system.IsPlanar ? null : system);
    }

    private bool NamesAngle(int column) => CoordinateName.Of(_table.Headings[column]) is { Naming: Naming.Angles };

    private (int X, int Y) NamedColumns()
    {
        try
        {
            return new CoordinateGuess(_inputs, _key, _table, wantsDegrees: !_assumed.IsPlanar).Columns(null, null);
        }
        catch (InputException)
        {
            // That refusal advises the keys x and y, which a window does not have.
            return OnlyNumericColumns();
        }
    }

    /// <summary>Under names that say nothing, such as V1 and V2.</summary>
    private (int X, int Y) OnlyNumericColumns()
    {
        int[] numeric = [.. Columns.Where(IsNumeric)];
        if (numeric is not [int first, int second])
        {
            throw new InputException(
                $"{_table.Name} is not a file of polygons, and as a table of vertices it does not show which columns are x and y. "
                    + $"Name one pair x and y, or lon and lat. Its columns are: {Spelling.List(_table.Headers, 20)}."
            );
        }

        _inputs.Warn($"{_table.Name}: '{_table.Headers[first]}' was taken as x, and '{_table.Headers[second]}' as y. Name them so.");
        return (first, second);
    }

    /// <summary>The first two columns that neither count the vertices nor number the rings.</summary>
    private (int X, int Y) UnnamedColumns()
    {
        int[] numeric = [.. Columns.Where(IsNumeric)];
        int[] coordinates = numeric.Length == 2 ? numeric : [.. numeric.Where(column => !IsCounter(column) && !ComesInRuns(column))];
        return coordinates is [int x, int y, ..]
            ? (x, y)
            : throw new InputException($"{_table.Name} does not show which of its columns are x and y. Add a line of column names.");
    }

    private bool IsNumeric(int column) =>
        2 * _rows.Count(row => _table.TryNumber(row, column) is not null || Angle.Parse(_table.Text(row, column)) is { Parts.Length: > 1 })
        > _rows.Length;

    /// <summary>Whether a column counts up from 0 or 1, perhaps afresh in each ring.</summary>
    private bool IsCounter(int column)
    {
        double?[] values = [.. _rows.Select(row => _table.TryNumber(row, column))];
        return values is [0 or 1, ..]
            && values.Skip(1).Take(2).SequenceEqual([values[0] + 1, values[0] + 2])
            && values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1 || pair.Second == values[0]);
    }

    /// <summary>Whether each value of a column stays for at least the three rows that a ring needs.</summary>
    private bool ComesInRuns(int column)
    {
        int[] starts = [0, .. Enumerable.Range(1, _rows.Length - 1).Where(i => Changes(column, _rows[i - 1], _rows[i])), _rows.Length];
        return starts.Zip(starts.Skip(1)).All(run => run.Second - run.First >= 3);
    }

    private bool Changes(int column, int row, int next) => _table.Text(row, column) != _table.Text(next, column);

    private int[] RingColumns(int x, int y)
    {
        string Name(int column) => ColumnNames.Plain(_table.Headers[column]);
        int[] varying = [.. Columns.Except([x, y]).Where(column => _rows.Any(row => Changes(column, _rows[0], row)))];
        int[] named =
        [
            .. varying.Where(column => RingNames.Contains(Name(column)) || (LabelNames.Contains(Name(column)) && ComesInRuns(column))),
        ];
        if (named.Length > 0)
        {
            return named;
        }

        int[] guessed = [.. varying.Where(ComesInRuns)];
        foreach (int column in guessed.Where(column => Name(column).Length > 0))
        {
            _inputs.Warn($"{_table.Name}: a ring starts wherever '{_table.Headers[column]}' changes. If it should not, remove it.");
        }

        return guessed;
    }

    /// <summary>The runs of rows between those without coordinates, and those at which a column of rings changes.</summary>
    private List<List<int>> Parts(Site[] sites, int[] ringColumns)
    {
        List<List<int>> parts = [[]];
        foreach ((int row, Site site) in sites.Index())
        {
            if (double.IsNaN(site.X) != double.IsNaN(site.Y))
            {
                throw new InputException($"{_table.Locate(row)}: a vertex lacks a coordinate. Complete it, or remove the row.");
            }

            if (!site.IsFinite || (parts[^1] is [.., int previous] && ringColumns.Any(column => Changes(column, previous, row))))
            {
                parts.Add([]);
            }

            if (site.IsFinite)
            {
                parts[^1].Add(row);
            }
        }

        parts.RemoveAll(part => part.Count == 0);

        // A file with a blank line after every line is one list.
        return ringColumns.Length == 0 && parts.TrueForAll(part => part.Count == 1) ? [[.. parts.Select(part => part[0])]] : parts;
    }

    /// <summary>A ring ends where it returns to its first vertex, and the next row starts another.</summary>
    private IEnumerable<List<Site>> SplitWhereClosed(Site[] sites, List<int> rows)
    {
        List<Site> vertices = rows.ConvertAll(row => sites[row]);
        for (int start = 0; start < vertices.Count;)
        {
            start += IsCountOfRing(vertices, start) ? 1 : 0;
            int end = start + 3 < vertices.Count ? vertices.IndexOf(vertices[start], start + 3) : -1;
            end = end < 0 ? vertices.Count : end + 1;
            while (end < vertices.Count && vertices[end] == vertices[start])
            {
                end++;
            }

            List<Site> ring = vertices[start..end];
            if (ring.Distinct().Count() < 3)
            {
                throw new InputException(
                    $"{_table.Locate(rows[start])}: the ring that starts here has fewer than three vertices. "
                        + "List each ring's vertices together."
                );
            }

            if (Damage.Guard(_table.Name, Format, () => Rings.IsTangled(ring)))
            {
                throw new InputException(
                    $"{_table.Locate(rows[start])}: the ring that starts here crosses itself. "
                        + "List the vertices in their order along the outline, and tell its rings apart with a column 'ring'."
                );
            }

            yield return ring;
            start = end;
        }
    }

    /// <summary>Surfer's files put the number of vertices, and a flag, above each closed ring.</summary>
    private static bool IsCountOfRing(List<Site> vertices, int at) =>
        vertices[at] is { X: >= 4 and var count, Y: 0 or 1 }
        && double.IsInteger(count)
        && at + count < vertices.Count
        && vertices[at + 1] == vertices[at + (int)count];

    private CoordinateSystem System(Site[] sites, bool saysDegrees)
    {
        if (_assumed.IsGeographic || !FitsDegrees(sites))
        {
            return _assumed;
        }

        if (saysDegrees)
        {
            return CoordinateSystem.LonLat;
        }

        // Map projections keep their regions far from the origin, so only degrees are this small, or a plot measured from its corner.
        if (_assumed.IsPlanar || sites.Contains(new(0, 0)))
        {
            return _assumed;
        }

        _inputs.Warn($"The vertices of {_table.Name} are too small for {_assumed.Name}, and were taken as longitude and latitude.");
        return CoordinateSystem.LonLat;
    }
}
