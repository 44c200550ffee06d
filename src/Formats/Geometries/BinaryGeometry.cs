using System.Buffers.Binary;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Reads a GeoPackage's geometry: a header, then well-known binary. The library's reader has no curves, and no bound on depth.
/// </summary>
internal sealed class BinaryGeometry
{
    private readonly byte[] _bytes;
    private readonly Shape _shape = new();
    private int _at;
    private int _vertices;
    private bool _isLittleEndian;

    /// <summary>How many heights and measures follow each x and y of the current part.</summary>
    private int _extraOrdinates;

    private BinaryGeometry(byte[] bytes, int start)
    {
        _bytes = bytes;
        _at = start;
    }

    private enum Kind
    {
        Point = 1,
        LineString = 2,
        Polygon = 3,
        MultiPoint = 4,
        MultiLineString = 5,
        MultiPolygon = 6,
        Collection = 7,
        CircularString = 8,
        CompoundCurve = 9,
        CurvePolygon = 10,
        MultiCurve = 11,
        MultiSurface = 12,
        PolyhedralSurface = 15,
        Tin = 16,
        Triangle = 17,
    }

    /// <param name="bytes">Null for a feature that has no geometry.</param>
    public static Shape Read(byte[]? bytes)
    {
        const int Extended = 0x20;
        if (bytes is null or [])
        {
            return new();
        }

        int flags = bytes is [(byte)'G', (byte)'P', _, var given, ..] ? given : throw new FormatException("a geometry has no header");
        if ((flags & Extended) != 0)
        {
            throw new FormatException("a geometry is of a vendor's extended type");
        }

        int envelopeBytes = ((int[])[0, 32, 48, 48, 64])[(flags >> 1) & 7];
        return ReadWellKnown(bytes, 8 + envelopeBytes);
    }

    /// <summary>Reads well-known binary that has no header.</summary>
    public static Shape ReadWellKnown(byte[] bytes, int start = 0)
    {
        var reader = new BinaryGeometry(bytes, start);
        reader.ReadPart(depth: 0);
        return reader._shape;
    }

    private void ReadPart(int depth)
    {
        if (depth > Shape.MaxNesting)
        {
            throw new FormatException($"a geometry is nested more than {Shape.MaxNesting} deep");
        }

        switch (Start())
        {
            case Kind.Point:
                // An empty point is written as NaN.
                _shape.Points.AddRange(Sites(1).Where(site => site.IsFinite));
                break;
            case var line and (Kind.LineString or Kind.CircularString or Kind.CompoundCurve):
                if (Curve(line) is { Count: > 0 } vertices)
                {
                    _shape.AddLine(vertices);
                }

                break;
            case Kind.Polygon or Kind.Triangle:
                _shape.AddPolygon(Several(() => Sites(Whole())));
                break;
            case Kind.CurvePolygon:
                _shape.AddPolygon(Several(() => Curve(Start())));
                break;
            default:
                for (int parts = Whole(); parts > 0; parts--)
                {
                    ReadPart(depth + 1);
                }

                break;
        }
    }

    /// <summary>Each part has its own order of bytes, and then its type.</summary>
    private Kind Start()
    {
        _isLittleEndian = Take(1)[0] == 1;
        uint code = Unsigned();

        // The standard counts heights and measures in the thousands, and older writers in the two highest bits.
        (uint dimensions, uint type) = Math.DivRem(code & 0x3FFF_FFFF, 1000);
        _extraOrdinates = (int)uint.PopCount(dimensions | (code >> 31) | ((code >> 29) & 2));
        return dimensions <= 3 && Enum.IsDefined((Kind)type)
            ? (Kind)type
            : throw new FormatException($"a geometry is of the unknown type {code}");
    }

    private List<Site> Curve(Kind kind) =>
        kind == Kind.CompoundCurve ? [.. Several(() => Section(Start())).SelectMany(section => section)] : Section(kind);

    private List<Site> Section(Kind kind) =>
        kind switch
        {
            Kind.LineString => Sites(Whole()),
            Kind.CircularString => Arcs(Sites(Whole())),
            _ => throw new FormatException($"a curve has a {kind} as a part"),
        };

    /// <summary>Each arc has three points, and shares its last with the next.</summary>
    private List<Site> Arcs(List<Site> points)
    {
        List<Site> vertices = [.. points.Take(1)];
        for (int through = 1; through < points.Count; through += 2)
        {
            int before = vertices.Count;
            vertices.AddRange(Arc.Vertices(points[through - 1], points[through], points[through + 1]));
            _vertices += vertices.Count - before;
            if (_vertices > Shape.MaxVertices)
            {
                throw new FormatException($"its arcs need more than {Shape.MaxVertices:N0} vertices");
            }
        }

        return vertices;
    }

    /// <summary>A count, then so many lists. Nothing is allocated by the count, which a damaged file can make vast.</summary>
    private List<List<Site>> Several(Func<List<Site>> read)
    {
        List<List<Site>> lists = [];
        for (int left = Whole(); left > 0; left--)
        {
            lists.Add(read());
        }

        return lists;
    }

    private List<Site> Sites(int count)
    {
        var sites = new List<Site>();
        while (sites.Count < count)
        {
            sites.Add(new(Real(), Real()));
            _at += 8 * _extraOrdinates;
        }

        return sites;
    }

    private int Whole() => checked((int)Unsigned());

    private uint Unsigned() =>
        _isLittleEndian ? BinaryPrimitives.ReadUInt32LittleEndian(Take(4)) : BinaryPrimitives.ReadUInt32BigEndian(Take(4));

    private double Real() =>
        _isLittleEndian ? BinaryPrimitives.ReadDoubleLittleEndian(Take(8)) : BinaryPrimitives.ReadDoubleBigEndian(Take(8));

    private ReadOnlySpan<byte> Take(int count)
    {
        ReadOnlySpan<byte> taken = _bytes.AsSpan(_at, count);
        _at += count;
        return taken;
    }
}
