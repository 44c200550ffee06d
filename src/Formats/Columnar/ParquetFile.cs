using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using NetTopologySuite.Geometries;
using Parquet;
using Parquet.Schema;

namespace ActorGeo.Formats.Columnar;

/// <summary>Reads Apache Parquet: a plain table, or the points or polygons of GeoParquet.</summary>
internal sealed class ParquetFile
{
    private const string Format = "Parquet";

    private readonly InputFile _file;
    private readonly ParquetReader _reader;
    private readonly ParquetGeometry? _geometry;
    private readonly DataField[] _fields;
    private readonly ParquetRowGroupReader[] _groups;
    private readonly long _cellCount;

    /// <remarks>The reader holds nothing but the file's bytes, so it needs no disposing.</remarks>
    private ParquetFile(InputFile file)
    {
        _file = file;
        _reader = ParquetReader.CreateAsync(ParquetLimits.Open(file.Name, file.Bytes)).GetAwaiter().GetResult();
        _groups = [.. Enumerable.Range(0, _reader.RowGroupCount).Select(_reader.OpenRowGroupReader).Where(group => group.RowCount != 0)];
        DataField[] all = _reader.Schema.GetDataFields();
        _geometry = ParquetGeometry.Of(all, _reader.CustomMetadata);
        _fields = [.. all.Where(IsPlain).Except(_geometry?.Fields ?? [])];

        DataField[] read = [.. _fields, .. _geometry?.Fields ?? []];
        if (_groups.Any(group => group.RowCount < 0 || read.Any(field => group.GetMetadata(field)!.MetaData!.NumValues != group.RowCount)))
        {
            throw new FormatException("its columns differ in length");
        }

        long rows = _groups.Sum(group => group.RowCount);
        _cellCount = rows * read.Length;
        if (rows > Cells.MaxRows || _cellCount > Cells.MaxCells)
        {
            throw Cells.TooLarge(file.Name);
        }

        ParquetLimits.CheckPages(file.Name, file.Bytes, _groups.SelectMany(group => read.Select(one => group.GetMetadata(one)!.MetaData!)));
    }

    /// <summary>A regular grid packs into far less than a hundredth of its text, so each cell is allowed the text of a number.</summary>
    private int NominalBytes => (int)Math.Max(_file.Length, _cellCount / 4);

    /// <summary>The signature stands at both ends. In a file that is cut short, a page's first byte tells it from text.</summary>
    public static bool Is(byte[] bytes) =>
        bytes is [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E', var next, ..]
        && (next == 0x15 || bytes.AsSpan(4).EndsWith(bytes.AsSpan(0, 4)));

    public static Table Read(InputFile file, TableOptions options) =>
        Damage.Guard(file.Name, Format, () => new ParquetFile(file).ReadTable(options));

    public static PolygonFile Polygons(InputFile file, TableOptions options) =>
        Damage.Guard(file.Name, Format, () => new ParquetFile(file).ReadPolygons(options));

    /// <summary>Tells whether a file is Parquet that declares a column of geometries.</summary>
    public static bool HasGeometry(InputFile file) =>
        Is(file.Bytes) && Damage.Guard(file.Name, Format, () => new ParquetFile(file)._geometry is not null);

    private bool IsPlain(DataField field) =>
        field.Path.Length == 1
        && ParquetColumn.IsReadable(field)
        && !_groups.Any(group => ParquetLimits.HasRunsOfTruthValues(_file.Bytes, group.GetMetadata(field)!.MetaData!));

    private PolygonFile ReadPolygons(TableOptions options)
    {
        var features = new List<Polygon[]>();
        long vertices = 0;
        foreach (Shape shape in _groups.SelectMany(group => Enumerable.Range(0, (int)group.RowCount).Select(_geometry!.Read(group))))
        {
            vertices += shape.Polygons.Sum(polygon => polygon.NumPoints);
            features.Add(
                vertices <= Shape.MaxVertices
                    ? [.. shape.Polygons]
                    : throw new FormatException($"it has more than {Shape.MaxVertices:N0} vertices")
            );
        }

        return new(features, _geometry!.System(_file.Name, options.Key));
    }

    private Table ReadTable(TableOptions options)
    {
        string name = _file.Name;
        string[] headers = [.. _fields.Select(field => field.Name)];
        WarnOfUnread(headers, options);
        var cells = new Cells(name, NominalBytes);
        var points = new PointTable(name, NominalBytes);
        foreach (ParquetRowGroupReader group in _groups)
        {
            Func<int, object?>[] columns = Array.ConvertAll(_fields, field => ParquetColumn.Read(group, field));
            Func<int, Shape>? shapeAt = options.OfPolygons ? _ => new() : _geometry?.Read(group);
            foreach (int row in Enumerable.Range(0, (int)group.RowCount))
            {
                void AddValues(Cells to) => Array.ForEach(columns, valueAt => ParquetColumn.Add(to, valueAt(row)));
                if (shapeAt is null)
                {
                    AddValues(cells);
                    cells.EndRow(line: 0, keepBlank: true);
                }
                else
                {
                    points.Add(shapeAt(row), AddValues);
                }
            }
        }

        if (_geometry is { } geometry)
        {
            return points.Build(headers, () => geometry.System(name, options.Key), options);
        }

        return cells.RowCount > 0 && headers.Length > 0
            ? new(name, headers, cells, [.. Enumerable.Range(0, cells.RowCount)], options)
            : throw new InvalidDataException($"{name} has no rows of plain values. Check that it is the right file.");
    }

    private void WarnOfUnread(string[] headers, TableOptions options)
    {
        // GeoParquet keeps each feature's box in a structure, which nobody will miss.
        string[] known = _geometry is null ? headers : [.. headers, _geometry.Fields[0].Path.FirstPart!, "bbox", "geometry_bbox"];
        if (_reader.Schema.Fields.Select(field => field.Name).Except(known).ToArray() is [_, ..] unread)
        {
            options.Warn(
                $"{_file.Name}: these columns are nested, or stored in a way that is not read, and were passed over: "
                    + $"{Layers.List(unread)}. If the job needs one, save it as plain numbers or text."
            );
        }
    }
}
