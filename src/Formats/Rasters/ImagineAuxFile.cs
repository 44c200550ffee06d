using System.Buffers.Binary;
using System.Text;
using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>The .aux of ERDAS Imagine and of early ArcGIS: a tree of typed nodes. Most hold only statistics and overviews.</summary>
/// <remarks>In a node's data, each text or object follows a count and an offset, of four bytes each.</remarks>
internal sealed class ImagineAuxFile : IRasterMetadata
{
    private const int MostNodes = 100_000,
        Pointer = 8;

    private readonly InputFile _file;

    /// <summary>The data of the first node of each type.</summary>
    private readonly Dictionary<string, ArraySegment<byte>> _nodes = [];

    public ImagineAuxFile(InputFile file)
    {
        _file = file;
        var waiting = new Stack<int>([Integer(file.Bytes, Integer(file.Bytes, 16) + 8)]);
        for (int visited = 0; waiting.TryPop(out int node); visited++)
        {
            // A node starts with the offsets of the next node, the previous one, its parent, its first child and its data.
            ArraySegment<byte> header = visited < MostNodes ? Part(file.Bytes, node, 120) : throw Damaged();
            _nodes.TryAdd(Text(header[88..]), Part(file.Bytes, Integer(header, 16), Integer(header, 20)));
            foreach (int linked in new[] { Integer(header, 0), Integer(header, 12) }.Where(linked => linked != 0))
            {
                waiting.Push(linked);
            }
        }
    }

    public static bool Resembles(InputFile file) => file.Start.AsSpan().StartsWith("EHFA_HEADER_TAG"u8);

    /// <summary>Whether it belongs to a raster, and not to one of another size, or of the same name with another ending.</summary>
    public bool Describes(string raster, int columns, int rows)
    {
        if (
            !_nodes.TryGetValue("Eimg_DependentFile", out ArraySegment<byte> dependent)
            || !_nodes.TryGetValue("Eimg_Layer", out ArraySegment<byte> layer)
        )
        {
            return false;
        }

        string owner = TextAt(dependent, 0);
        return Path.GetExtension(owner).Equals(Path.GetExtension(raster), StringComparison.OrdinalIgnoreCase)
            && Integer(layer, 0) == columns
            && Integer(layer, 4) == rows;
    }

    public GeoTransform? Transform()
    {
        if (!_nodes.TryGetValue("Eprj_MapInfo", out ArraySegment<byte> map))
        {
            return _nodes.ContainsKey("Exfr_GenericXFormHeader") ? throw NotRead("a polynomial transform") : null;
        }

        // After a name come three pairs: the first cell's centre, the last cell's, and the size of a cell.
        int start = Pointer + Integer(map, 0);
        double Item(int pair, int axis) => Real(map, start + pair * (Pointer + 16) + Pointer + 8 * axis);
        double height = Math.CopySign(Item(2, 1), Item(1, 1) > Item(0, 1) ? 1 : -1);
        return new GeoTransform(Item(0, 0), Item(2, 0), 0, Item(0, 1), 0, height).FromCentre();
    }

    public CoordinateSystem? System()
    {
        if (_nodes.TryGetValue("Eprj_MapProjection842", out ArraySegment<byte> esri))
        {
            int start = esri.AsSpan().IndexOf("PROJCS["u8) is >= 0 and int projected ? projected : esri.AsSpan().IndexOf("GEOGCS["u8);
            if (start >= 0)
            {
                return CoordinateSystem.FromWkt(Text(esri[start..]), $"The system in {_file.Name}");
            }
        }

        return _nodes.TryGetValue("Eprj_ProParameters", out ArraySegment<byte> parameters) ? FromParameters(parameters) : null;
    }

    public double? NoData()
    {
        if (!_nodes.TryGetValue("Eimg_NonInitializedValue", out ArraySegment<byte> matrix))
        {
            return null;
        }

        // A matrix has its rows, its columns and two codes of type before its numbers.
        const int Value = Pointer + 12;
        return Part(matrix, Pointer + 8, 1)[0] switch
        {
            <= 3 => Part(matrix, Value, 1)[0],
            4 => (sbyte)Part(matrix, Value, 1)[0],
            5 => BinaryPrimitives.ReadUInt16LittleEndian(Part(matrix, Value, 2)),
            6 => BinaryPrimitives.ReadInt16LittleEndian(Part(matrix, Value, 2)),
            7 => (uint)Integer(matrix, Value),
            8 => Integer(matrix, Value),
            9 => BinaryPrimitives.ReadSingleLittleEndian(Part(matrix, Value, 4)),
            10 => Real(matrix, Value),
            _ => throw NotRead("a complex no-data value"),
        };
    }

    private static string Text(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Split('\0', 2)[0];

    /// <summary>Reads longitude and latitude, or a UTM zone in metres, on a listed datum.</summary>
    private CoordinateSystem FromParameters(ArraySegment<byte> parameters)
    {
        // After the projection's kind and number come a program's name, the projection's name, the zone and the parameters.
        int name = 6 + Pointer + Integer(parameters, 6);
        int zoneAt = name + Pointer + Integer(parameters, name);
        int zone = Integer(parameters, zoneAt);
        string datumName = _nodes.TryGetValue("Eprj_Datum", out ArraySegment<byte> datum) ? TextAt(datum, 0) : "an unnamed datum";
        bool inMetres =
            !_nodes.TryGetValue("Eprj_MapInfo", out ArraySegment<byte> map)
            || TextAt(map, Pointer + Integer(map, 0) + 3 * (Pointer + 16)) == "meters";
        InvalidDataException Unknown() => NotRead($"the system {TextAt(parameters, name)} on {datumName} in ERDAS's own parameters");

        KnownDatum known = Registry.Datums.FirstOrDefault(one => one.IsNamed(datumName)) ?? throw Unknown();
        Projection? projection = (Kind: Part(parameters, 0, 1)[0], Number: Integer(parameters, 2)) switch
        {
            (0, 0) => null,
            (0, 1) when inMetres && zone is >= 1 and <= 60 => Projection.Utm(zone, south: Real(parameters, zoneAt + 4 + Pointer + 24) < 0),
            _ => throw Unknown(),
        };
        return CoordinateSystem.Identify($"the system in {_file.Name}", new(known.Datum.Simplified, projection), known);
    }

    private string TextAt(ArraySegment<byte> bytes, int at) => Text(Part(bytes, at + Pointer, Integer(bytes, at)));

    private int Integer(ArraySegment<byte> bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(Part(bytes, at, 4));

    private double Real(ArraySegment<byte> bytes, int at) => BinaryPrimitives.ReadDoubleLittleEndian(Part(bytes, at, 8));

    private ArraySegment<byte> Part(ArraySegment<byte> bytes, int at, int length) =>
        at >= 0 && length >= 0 && at <= bytes.Count - length ? bytes.Slice(at, length) : throw Damaged();

    private InvalidDataException Damaged() => new($"{_file.Name} is cut short or damaged. Remove it, or export the raster again.");

    private InvalidDataException NotRead(string what) =>
        new($"{_file.Name} gives its raster {what}, which is not read. Convert the raster with: gdalwarp in.tif out.tif");
}
