using System.Buffers.Binary;
using System.Text;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Esri's Shapefile: shapes in the .shp, their order and places in the .shx, their attributes in the .dbf, its encoding in the .cpg
/// and the system in the .prj.
/// </summary>
internal static class Shapefile
{
    private const string Format = "a Shapefile";
    private const int HeaderBytes = 100;
    private const int FileCode = 9994;

    private enum Kind
    {
        None = 0,
        Point = 1,
        Line = 3,
        Polygon = 5,
        MultiPoint = 8,
    }

    public static bool Is(string name) => name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a file that starts so may hold the content, by the type of shape that its header announces.</summary>
    public static bool MayHold(ReadOnlySpan<byte> start, Content content) =>
        start.Length < HeaderBytes
        || content == Content.Features
        || (Kind)(Whole(start, 32) % 10) switch
        {
            Kind.Point or Kind.MultiPoint => content == Content.Table,
            Kind.Polygon => content == Content.Polygons,
            Kind.Line => false,
            _ => true,
        };

    public static PolygonFile Polygons(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
        {
            var features = new List<Polygon[]>();
            int? firstFilled = null;
            foreach (ArraySegment<byte> record in LiveRecords(file, options))
            {
                bool fillsHole = false;
                features.Add(KindOf(record) == Kind.Polygon ? new Rings(Parts(record)).ByDirection(out fillsHole) : []);
                firstFilled ??= fillsHole ? features.Count : null;
            }

            if (firstFilled is int row)
            {
                options.Warn(
                    $"{file.Name}, row {row} has a ring inside another that runs the wrong way for a hole, so it was read as filled, "
                        + "as GDAL reads it. If it is a hole, repair the geometry in a GIS."
                );
            }

            return new PolygonFile(features, System(file));
        });

    public static FeatureSet AllFeatures(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
            FeatureSet.Of(LiveRecords(file, options).Select(ShapeOf), System(file)));

    public static Table Points(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
        {
            List<ArraySegment<byte>> records = Records(file, options);
            DbaseTable? attributes = Attributes(file);
            if (attributes is null)
            {
                options.Warn($"{file.Name} has no .dbf file beside it, so its points have no attributes.");
            }
            else if (attributes.Count != records.Count)
            {
                throw Mismatch(records.Count, attributes.Count);
            }

            Encoding encoding = attributes?.FindEncoding(file.WithEnding("cpg"), options) ?? Encoding.UTF8;
            var table = new PointTable(file.Name, file.Bytes.Length + (file.WithEnding("dbf")?.Bytes.Length ?? 0));
            foreach ((int index, ArraySegment<byte> record) in records.Index().Where(record => attributes?.IsDeleted(record.Index) != true))
            {
                table.Add(options.OfPolygons ? new() : PointsOf(record), cells => attributes?.Copy(index, encoding, cells));
            }

            return table.Build(attributes?.Names(encoding) ?? [], () => System(file), options);
        });

    private static CoordinateSystem? System(InputFile file) => CoordinateSystem.FromPrj(file.Name, file.WithEnding("prj")?.Bytes);

    private static DbaseTable? Attributes(InputFile file) => file.WithEnding("dbf") is { Bytes.Length: > 0 } dbf ? new(dbf) : null;

    private static FormatException Mismatch(int shapes, int records) =>
        new($"it has {shapes:N0} shapes, but its .dbf has {records:N0} records");

    /// <summary>The records that are not marked as deleted.</summary>
    private static IEnumerable<ArraySegment<byte>> LiveRecords(InputFile file, TableOptions options)
    {
        List<ArraySegment<byte>> records = Records(file, options);

        // Only the marks of deletion are wanted, so a table with no records, or with spare ones, does no harm.
        DbaseTable? attributes = Attributes(file) is { Count: > 0 } filled ? filled : null;
        return attributes?.Count < records.Count
            ? throw Mismatch(records.Count, attributes.Count)
            : records.Where((_, index) => attributes?.IsDeleted(index) != true);
    }

    /// <summary>The contents of the records, in the order of the attributes.</summary>
    private static List<ArraySegment<byte>> Records(InputFile file, TableOptions options)
    {
        if (BigWhole(file.Bytes, 0) != FileCode)
        {
            throw new FormatException("it does not start as one");
        }

        if (file.WithEnding("shx") is { Bytes.Length: > 0 } index)
        {
            return Indexed(file.Bytes, index.Bytes);
        }

        List<ArraySegment<byte>> records = InSequence(file);
        options.Warn($"{file.Name} has no .shx file beside it, so its shapes were read in the order in which they are stored.");
        return records;
    }

    /// <summary>An editor appends a shape that has grown and leaves the old one, so only the index says which are current.</summary>
    private static List<ArraySegment<byte>> Indexed(byte[] shapes, byte[] index)
    {
        long end = index.Length >= HeaderBytes && BigWhole(index, 0) == FileCode ? 2L * BigWhole(index, 24) : -1;
        if (end < HeaderBytes || end > index.Length)
        {
            throw new FormatException("its .shx is damaged or cut short");
        }

        var records = new List<ArraySegment<byte>>();
        long total = 0;
        for (int at = HeaderBytes; at + 8 <= end; at += 8)
        {
            long start = 2L * BigWhole(index, at) + 8;
            long length = 2L * BigWhole(index, at + 4);
            if (length == 0)
            {
                records.Add(ArraySegment<byte>.Empty);
                continue;
            }

            // Some writers count a record's own header in its length, which then overruns the file.
            length = Math.Min(length, shapes.Length - start);
            total += length;
            if (start < HeaderBytes || length < 4 || total > 2L * shapes.Length)
            {
                throw new FormatException($"its .shx does not fit its .shp, at row {records.Count + 1}");
            }

            records.Add(new(shapes, (int)start, (int)length));
        }

        return records;
    }

    private static List<ArraySegment<byte>> InSequence(InputFile file)
    {
        byte[] bytes = file.Bytes;
        var records = new List<ArraySegment<byte>>();
        var steps = new HashSet<int>();
        int? previous = null;
        for (int at = HeaderBytes; at < 2L * BigWhole(bytes, 24); at += 8 + records[^1].Count)
        {
            int number = BigWhole(bytes, at);
            if (previous is int before)
            {
                steps.Add(number - before);
            }

            // Records that were never moved are numbered in order, or by a careless writer all alike.
            if (steps.Count > 1 || steps.Any(step => step != 1 && !(step == 0 && number == 0)))
            {
                throw new InvalidDataException(
                    $"{file.Name} has records that were moved or rewritten, and no .shx file to say where they are. Put its .shx beside it."
                );
            }

            previous = number;
            records.Add(new(bytes, at + 8, checked(2 * BigWhole(bytes, at + 4))));
        }

        return records;
    }

    /// <summary>The same with heights or measures as without, since those follow the x and y.</summary>
    private static Kind KindOf(ArraySegment<byte> record) =>
        (record.Count == 0 ? 0 : Whole(record, 0)) switch
        {
            31 => throw new FormatException("it holds multipatches, which are surfaces in three dimensions and not polygons"),
            >= 0 and < 30 and int type when Enum.IsDefined((Kind)(type % 10)) => (Kind)(type % 10),
            int type => throw new FormatException($"a shape is of the unknown type {type}"),
        };

    private static Shape PointsOf(ArraySegment<byte> record)
    {
        Kind kind = KindOf(record);
        var shape = new Shape { HasEdges = kind is Kind.Line or Kind.Polygon };
        Site[] sites = kind switch
        {
            Kind.Point => Sites(record, 4, 1),
            Kind.MultiPoint => Sites(record, 40, Whole(record, 36)),
            _ => [],
        };

        // The format takes any number below -1e38 as no data.
        shape.Points.AddRange(sites.Where(site => site.X >= -1e38));
        return shape;
    }

    private static Shape ShapeOf(ArraySegment<byte> record)
    {
        Shape shape = PointsOf(record);
        Kind kind = KindOf(record);
        shape.Lines.AddRange(kind == Kind.Line ? Parts(record) : []);
        shape.Polygons.AddRange(kind == Kind.Polygon ? new Rings(Parts(record)).ByDirection(out _) : []);
        return shape;
    }

    /// <summary>A line or a polygon has its box, the numbers of parts and of vertices, where each part starts, and the vertices.</summary>
    private static IEnumerable<Site[]> Parts(ArraySegment<byte> record)
    {
        int parts = Whole(record, 36);
        Site[] vertices = Sites(record, checked(44 + 4 * parts), Whole(record, 40));
        int Start(int part) => part < parts ? Whole(record, 44 + 4 * part) : vertices.Length;
        return Enumerable.Range(0, parts).Select(part => vertices[Start(part)..Start(part + 1)]);
    }

    private static Site[] Sites(ReadOnlySpan<byte> record, int offset, int count)
    {
        ReadOnlySpan<byte> pairs = record.Slice(offset, checked(16 * count));
        var sites = new Site[count];
        for (int i = 0; i < count; i++)
        {
            sites[i] = new(Real(pairs, 16 * i), Real(pairs, 16 * i + 8));
        }

        return sites;
    }

    private static double Real(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadDoubleLittleEndian(bytes[offset..]);

    private static int Whole(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadInt32LittleEndian(bytes[offset..]);

    private static int BigWhole(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadInt32BigEndian(bytes[offset..]);
}
