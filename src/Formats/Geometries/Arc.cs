using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Draws a circular arc with the chords that GDAL uses: an odd number of equal ones, of about 4° each, and at least seven.
/// </summary>
internal static class Arc
{
    private const double Step = 4 * Math.PI / 180;
    private const int FewestChords = 7;

    /// <summary>The vertices after the start, of the arc through three points. If it ends where it starts, it is a whole circle.</summary>
    public static IEnumerable<Site> Vertices(Site start, Site through, Site end)
    {
        // About the start, so that large coordinates lose no digits.
        var b = new Site(through.X - start.X, through.Y - start.Y);
        var c = new Site(end.X - start.X, end.Y - start.Y);
        double bb = start.SquaredDistanceTo(through);
        double cc = start.SquaredDistanceTo(end);
        double cross = b.X * c.Y - b.Y * c.X;
        bool isCircle = start == end && bb > 0;
        if (!isCircle && !(Math.Abs(cross) > 1e-8 * Math.Sqrt(bb * cc)))
        {
            return [through, end];
        }

        Site centre = isCircle ? new(b.X / 2, b.Y / 2) : new((c.Y * bb - b.Y * cc) / (2 * cross), (b.X * cc - c.X * bb) / (2 * cross));
        double radius = double.Hypot(centre.X, centre.Y);
        double first = Math.Atan2(-centre.Y, -centre.X);
        double sweep = isCircle ? Math.Tau : Math.Atan2(c.Y - centre.Y, c.X - centre.X) - first;
        if (!isCircle && sweep * cross < 0)
        {
            sweep += Math.CopySign(Math.Tau, cross);
        }

        int chords = Math.Max(FewestChords, (int)(Math.Abs(sweep) / Step + 0.5)) | 1;
        Site At(double angle) => new(start.X + centre.X + radius * Math.Cos(angle), start.Y + centre.Y + radius * Math.Sin(angle));
        return Enumerable.Range(1, chords - 1).Select(chord => At(first + sweep * chord / chords)).Append(end);
    }
}
