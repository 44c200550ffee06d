using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>Operations on a closed path whose first vertex is not repeated.</summary>
internal static class Ring
{
    /// <summary>Positive when the ring runs anticlockwise.</summary>
    public static double Area(Site[] ring)
    {
        double twice = 0;
        for (int i = 2; i < ring.Length; i++)
        {
            twice += Turn(ring[0], ring[i - 1], ring[i]);
        }

        return twice / 2;
    }

    /// <summary>Without repeated vertices, or those in the middle of a straight side.</summary>
    public static Site[] Simplify(Site[] ring)
    {
        Site[] distinct = [.. ring.Where((vertex, i) => vertex != ring[(i + 1) % ring.Length])];
        int count = distinct.Length;
        return [.. distinct.Where((vertex, i) => Turn(distinct[(i + count - 1) % count], vertex, distinct[(i + 1) % count]) != 0)];
    }

    /// <summary>The part that lies behind a line, given by a point and a normal (Sutherland and Hodgman 1974).</summary>
    /// <remarks>A concave ring may keep bridges of no width along the line. They cancel in areas and angles.</remarks>
    public static Site[] Clip(Site[] ring, Site through, Site normal)
    {
        double Height(Site site) => (site.X - through.X) * normal.X + (site.Y - through.Y) * normal.Y;
        if (Array.TrueForAll(ring, site => Height(site) <= 0))
        {
            return ring;
        }

        var kept = new List<Site>(ring.Length + 1);
        for (int i = 0; i < ring.Length; i++)
        {
            Site a = ring[i];
            Site b = ring[(i + 1) % ring.Length];
            double from = Height(a);
            double to = Height(b);
            if (from <= 0)
            {
                kept.Add(a);
            }

            if (from * to < 0)
            {
                kept.Add(new(a.X + (b.X - a.X) * from / (from - to), a.Y + (b.Y - a.Y) * from / (from - to)));
            }
        }

        return [.. kept];
    }

    private static double Turn(Site a, Site b, Site c) => (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);
}
