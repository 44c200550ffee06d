using System.Buffers.Binary;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.OverlayNG;

namespace ActorGeo.Formats.Geography;

/// <summary>The land and the borders of countries, from Natural Earth at 1:10,000,000. A coast is good to a kilometre or two.</summary>
/// <remarks>
/// earth.bin is a run of paths. Each has a byte for its kind; its west, east, south and north bounds and the length of the rest, as
/// little-endian 32-bit integers; and then the differences between its successive vertices, as zigzag varints. The unit is 1/400°. The holes
/// of a shore follow it, and longitudes go on counting across the 180° meridian.
/// </remarks>
internal static class Earth
{
    private const double StepsInDegree = 400;
    private const int HeaderBytes = 21;

    private static readonly byte[] Bytes = ReadResource();
    private static readonly Path[] Paths = [.. Index()];

    private enum Kind
    {
        Shore,
        Hole,
        Border,
    }

    /// <summary>Closed rings, to be filled by the even-odd rule. They are cut off a little outside the box.</summary>
    public static Site[][] Shores(CoordinateSystem system, Box box)
    {
        Box degrees = InDegrees(system, box);
        Func<Site, Site> project = CoordinateSystem.LonLat.To(system);
        return
        [
            .. Near(degrees).Where(path => path.Kind != Kind.Border).Select(path => Projected(Clipped(path, degrees), project, degrees)),
        ];
    }

    public static Site[][] Borders(CoordinateSystem system, Box box)
    {
        Box degrees = InDegrees(system, box);
        Func<Site, Site> project = CoordinateSystem.LonLat.To(system);
        return [.. Near(degrees).Where(path => path.Kind == Kind.Border).Select(path => Projected(Vertices(path), project, degrees))];
    }

    /// <summary>The land in a box; and the whole of each island that holds one of the sites and reaches not far beyond it.</summary>
    /// <returns>Null if there is none.</returns>
    public static Region? Land(CoordinateSystem system, Box box, Site[] sites)
    {
        Box reach = box.Grow(0.5 * box.Diagonal);
        Region? near = Region.OfRings(Shores(system, reach));
        bool IsTakenWhole(Region island) => island.Bounds.Corners.All(reach.Contains) && sites.Any(island.Contains);
        return near is null ? null : Region.Union(near.Parts.Select(part => IsTakenWhole(part) ? part : part.Cut(box)));
    }

    /// <summary>The longitudes and latitudes of a box, with a margin. Its east may be above 180°.</summary>
    private static Box InDegrees(CoordinateSystem system, Box box)
    {
        const int Steps = 12;
        if (system.IsWorld)
        {
            return new(new(-180, 180), new(-89.99, 89.99));
        }

        Func<Site, Site> toDegrees = system.To(CoordinateSystem.LonLat);
        double centre = toDegrees(new(box.X.Middle, box.Y.Middle)).X;
        Site[] lattice =
        [
            .. from row in Enumerable.Range(0, Steps + 1)
            from column in Enumerable.Range(0, Steps + 1)
            let site = toDegrees(new(box.X.Low + box.X.Width * column / Steps, box.Y.Low + box.Y.Width * row / Steps))
            select site with { X = centre + Math.IEEERemainder(site.X - centre, 360) },
        ];
        Box found = Box.Around(lattice);
        found = found.Grow(0.04 * found.Diagonal);

        // A box about a pole, or one that leaves the globe, takes every longitude.
        bool isRound = found.X.Width > 300 || !lattice.All(site => site.IsFinite);
        double south = isRound && found.Y.Low < -60 ? -90 : found.Y.Low;
        double north = isRound && found.Y.High > 60 ? 90 : found.Y.High;
        return new(isRound ? new(centre - 179.99, centre + 179.99) : found.X, new(Math.Max(south, -89.99), Math.Min(north, 89.99)));
    }

    /// <summary>The paths that may meet a box, each moved by the turns that bring it there.</summary>
    private static IEnumerable<Path> Near(Box degrees) =>
        from turn in (double[])[-360, 0, 360]
        let moved = degrees with { X = new(degrees.X.Low - turn, degrees.X.High - turn) }
        from path in Paths
        where path.Bounds.Overlaps(moved)
        select path with { Turn = turn };

    private static Coordinate[] Clipped(Path ring, Box degrees) =>
        new RingClipper(new Envelope(degrees.X.Low, degrees.X.High, degrees.Y.Low, degrees.Y.High)).Clip(Vertices(ring));

    /// <summary>Long edges, such as the cuts along the box, get vertices between their ends, since they bend when projected.</summary>
    private static Site[] Projected(Coordinate[] path, Func<Site, Site> project, Box degrees)
    {
        double longest = degrees.Diagonal / 100;
        double shortest = degrees.Diagonal / 5000;
        List<Site> sites = [.. path.Take(1).Select(first => project(new(first.X, first.Y)))];
        for (int i = 1, last = 0; i < path.Length; i++)
        {
            double length = path[last].Distance(path[i]);
            int steps = length < shortest && i < path.Length - 1 ? 0 : 1 + (int)(length / longest);
            for (int step = 1; step <= steps; step++)
            {
                double share = (double)step / steps;
                sites.Add(project(new(double.Lerp(path[last].X, path[i].X, share), double.Lerp(path[last].Y, path[i].Y, share))));
            }

            last = steps > 0 ? i : last;
        }

        return [.. sites.Where(site => site.IsFinite)];
    }

    private static Coordinate[] Vertices(Path path)
    {
        using var reader = new BinaryReader(new MemoryStream(Bytes, path.Start, path.Length));
        static int Signed(int zigzag) => (zigzag >> 1) ^ -(zigzag & 1);
        List<Coordinate> vertices = [];
        int x = 0;
        int y = 0;
        while (reader.BaseStream.Position < path.Length)
        {
            x += Signed(reader.Read7BitEncodedInt());
            y += Signed(reader.Read7BitEncodedInt());
            vertices.Add(new(x / StepsInDegree + path.Turn, y / StepsInDegree));
        }

        return [.. vertices];
    }

    private static IEnumerable<Path> Index()
    {
        for (int at = 0; at < Bytes.Length;)
        {
            int Field(int number) => BinaryPrimitives.ReadInt32LittleEndian(Bytes.AsSpan(at + 1 + 4 * number));
            var bounds = new Box(
                new(Field(0) / StepsInDegree, Field(1) / StepsInDegree),
                new(Field(2) / StepsInDegree, Field(3) / StepsInDegree)
            );
            yield return new((Kind)Bytes[at], bounds, at + HeaderBytes, Field(4));
            at += HeaderBytes + Field(4);
        }
    }

    private static byte[] ReadResource()
    {
        using Stream stream = typeof(Earth).Assembly.GetManifestResourceStream("earth.bin")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <param name="Turn">The degrees that are added to its longitudes.</param>
    private sealed record Path(Kind Kind, Box Bounds, int Start, int Length, double Turn = 0);
}
