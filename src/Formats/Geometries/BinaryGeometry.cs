using System.Buffers.Binary;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// The points and polygons of a GeoPackage's geometry: a header, then well-known binary. It is read without recursion, since
/// collections can be nested deeper than any stack.
/// </summary>
internal sealed class BinaryGeometry
{
    private readonly byte[] _bytes;
    private int _at;
    private bool _isLittleEndian;

    /// <param name="bytes">Null for a feature that has no geometry.</param>
    public BinaryGeometry(byte[]? bytes)
    {
        _bytes = bytes ?? [];
        if (bytes is null)
        {
            return;
        }

        int flags = bytes is [(byte)'G', (byte)'P', _, var given, ..] ? given : throw new FormatException("a geometry has no header");
        _at = 8 + ((int[])[0, 32, 48, 48, 64])[(flags >> 1) & 7];
        for (long left = 1; left > 0; left--)
        {
            (int dimensions, int type) = Math.DivRem(Start(), 1000);
            int extra = ((int[])[0, 1, 1, 2])[dimensions];
            HasOnlyPoints &= type is 1 or 4 or 7;
            switch (type)
            {
                case 1:
                    Points.AddRange(Sites(1, extra).Where(site => site.IsFinite));
                    break;
                case 2:
                    _ = Sites(Whole(), extra);
                    break;
                case 3:
                    List<List<Site>> rings = [];
                    for (int ring = Whole(); ring > 0; ring--)
                    {
                        rings.Add(Sites(Whole(), extra));
                    }

                    Polygons.AddRange(rings.Count > 0 ? [PolygonReader.Closed(rings)] : []);
                    break;
                default:
                    left += type is >= 4 and <= 7
                        ? Whole()
                        : throw new FormatException("it has curved or unknown geometries, which must be made straight");
                    break;
            }
        }
    }

    public List<Site> Points { get; } = [];

    public List<Polygon> Polygons { get; } = [];

    public bool HasOnlyPoints { get; } = true;

    /// <summary>Each part has its own order of bytes, and then its type.</summary>
    private int Start()
    {
        _isLittleEndian = Take(1)[0] == 1;
        return Whole();
    }

    private List<Site> Sites(int count, int extra)
    {
        var sites = new List<Site>();
        for (; sites.Count < count; _at += 8 * extra)
        {
            sites.Add(new(Real(), Real()));
        }

        return sites;
    }

    private int Whole() => _isLittleEndian ? BinaryPrimitives.ReadInt32LittleEndian(Take(4)) : BinaryPrimitives.ReadInt32BigEndian(Take(4));

    private double Real() =>
        _isLittleEndian ? BinaryPrimitives.ReadDoubleLittleEndian(Take(8)) : BinaryPrimitives.ReadDoubleBigEndian(Take(8));

    private ReadOnlySpan<byte> Take(int count) => _bytes.AsSpan((_at += count) - count, count);
}
