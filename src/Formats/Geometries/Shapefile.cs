using System.Buffers.Binary;
using System.Text;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;

namespace ActorGeo.Formats.Geometries;

/// <summary>Esri's Shapefile: shapes in the .shp, their attributes in the .dbf, its encoding in the .cpg and the system in the .prj.</summary>
internal static class Shapefile
{
    private const string Format = "a Shapefile";
    private const int NoShape = 0,
        Point = 1,
        Area = 5,
        MultiPoint = 8;

    public static bool Is(string name) => name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase);

    public static PolygonFile Polygons(string name, byte[] bytes, byte[]? projection) => Damage.Guard(name, Format, () =>
        {
            // The library allocates whatever a record announces.
            foreach (ArraySegment<byte> record in Records(bytes).Where(record => Kind(record) != NoShape))
            {
                if (Kind(record) != Area)
                {
                    return new PolygonFile([], null);
                }

                if (44 + 4L * (uint)Whole(record, 36) + 16L * (uint)Whole(record, 40) > record.Count)
                {
                    throw new FormatException("a polygon announces more vertices than it has");
                }
            }

            using var stream = new MemoryStream(bytes);
            using var reader = NetTopologySuite.IO.Esri.Shp.Shp.OpenRead(
                stream,
                new() { GeometryBuilderMode = GeometryBuilderMode.QuickFixInvalidShapes }
            );
            var features = new List<Polygon[]>();
            while (reader.Read())
            {
                features.Add(PolygonReader.Polygons(reader.Geometry));
            }

            return new PolygonFile(features, CoordinateSystem.FromPrj(name, projection));
        });

    public static Table Points(string name, byte[] bytes, Func<string, byte[]?> sidecar, TableOptions options) =>
        Damage.Guard(name, Format, () =>
        {
            var table = new PointTable(name, bytes.Length + (sidecar("dbf")?.Length ?? 0));
            Attributes? attributes = sidecar("dbf") is { } dbf ? new(dbf, sidecar("cpg"), options) : null;
            int count = Records(bytes).Count();
            if (attributes is null)
            {
                options.Warn($"{name} has no .dbf file beside it, so its points have no attributes.");
            }
            else if (attributes.Count != count)
            {
                throw new FormatException($"it has {count:N0} shapes, but its .dbf has {attributes.Count:N0} records");
            }

            foreach (
                (int index, ArraySegment<byte> record) in Records(bytes)
                    .Index()
                    .Where(record => attributes?.IsDeleted(record.Index) != true)
            )
            {
                Site At(int offset) =>
                    new(
                        BinaryPrimitives.ReadDoubleLittleEndian(record[offset..]),
                        BinaryPrimitives.ReadDoubleLittleEndian(record[(offset + 8)..])
                    );
                table.Begin(
                    Kind(record) switch
                    {
                        NoShape => [],
                        Point => At(4).X < -1e38 ? [] : [At(4)],
                        MultiPoint when Whole(record, 36) == 1 => [At(40)],
                        _ => null,
                    }
                );
                attributes?.Copy(index, table.Cells);
                table.End();
            }

            return table.Build(attributes?.Names ?? [], () => CoordinateSystem.FromPrj(name, sidecar("prj")), options);
        });

    private static int Whole(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadInt32LittleEndian(bytes[offset..]);

    /// <summary>The same with heights or measures as without.</summary>
    private static int Kind(ArraySegment<byte> record) => Whole(record, 0) is >= 0 and < 30 and int kind ? kind % 10 : -1;

    private static IEnumerable<ArraySegment<byte>> Records(byte[] bytes)
    {
        int Big(int offset) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(offset));
        long end = Big(0) == 9994 ? 2L * Big(24) : throw new FormatException("it does not start as one");
        for (int at = 100, length; at < end; at += 8 + length)
        {
            length = checked(2 * Big(at + 4));
            yield return new(bytes, at + 8, length);
        }
    }

    /// <summary>A dBASE table. The library's reader refuses the stars and blanks that mark a missing number.</summary>
    private sealed class Attributes
    {
        private readonly byte[] _bytes;
        private readonly int _start,
            _width;
        private readonly Encoding _encoding;
        private readonly List<(string Name, char Type, int Offset, int Width)> _fields = [];

        public Attributes(byte[] bytes, byte[]? page, TableOptions options)
        {
            (_bytes, Count, _start, _width) = (bytes, Whole(bytes, 4), bytes[8] | (bytes[9] << 8), bytes[10] | (bytes[11] << 8));
            _encoding = options.Encoding is { } named
                ? TextDecoder.Named(named, options.Key)
                : (page is not null ? TextDecoder.Find(Encoding.UTF8.GetString(page).Trim('\uFEFF')) : CodePage(bytes[29]))
                    ?? TextDecoder.Guess([(byte)' ', (byte)' ', .. bytes.AsSpan(_start)]);
            for (int at = 32, offset = 1; bytes[at] != '\r' && at + 32 < _start; offset += bytes[at + 16], at += 32)
            {
                _fields.Add((_encoding.GetString(bytes, at, 11).Split('\0')[0].Trim(), (char)bytes[at + 11], offset, bytes[at + 16]));
            }

            if (1 + _fields.Sum(field => field.Width) > _width)
            {
                throw new FormatException("the fields of its .dbf are wider than its records");
            }
        }

        public int Count { get; }

        public IEnumerable<string> Names => _fields.Select(one => one.Name);

        public bool IsDeleted(int record) => Record(record)[0] == '*';

        public void Copy(int record, Cells cells)
        {
            foreach ((_, char type, int offset, int width) in _fields)
            {
                string text = _encoding.GetString(Record(record).Slice(offset, width)).Trim(' ', '\0');
                if (
                    type is 'N' or 'F'
                    && (Numerals.Parse(text.Replace(',', '.'), '.') ?? (text.All(letter => letter == '*') ? double.NaN : null))
                        is double number
                )
                {
                    cells.Add(number);
                }
                else
                {
                    cells.Add(type == 'D' && text.Length == 8 ? (text == "00000000" ? "" : $"{text[..4]}-{text[4..6]}-{text[6..]}") : text);
                }
            }
        }

        /// <summary>By the header's language driver. The western ones are often set whatever the text, so they are not trusted.</summary>
        private static Encoding? CodePage(byte driver) =>
            driver switch
            {
                0x02 => TextDecoder.Find("850"),
                0x64 => TextDecoder.Find("852"),
                0x65 or 0x26 => TextDecoder.Find("866"),
                0xC8 => TextDecoder.Find("1250"),
                0xC9 => TextDecoder.Find("1251"),
                0xCA => TextDecoder.Find("1254"),
                0xCB => TextDecoder.Find("1253"),
                _ => null,
            };

        private ReadOnlySpan<byte> Record(int record) => _bytes.AsSpan(checked(_start + record * _width), _width);
    }
}
