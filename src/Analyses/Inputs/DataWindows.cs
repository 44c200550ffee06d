using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geography;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The windows that need no file. The sites are finite, and not all at one place.</summary>
internal static class DataWindows
{
    /// <summary>The convex hull, grown by half the spacing that as many sites would have on a square lattice.</summary>
    public static Region Hull(Site[] sites)
    {
        // Sites on a line have no area, and get a strip.
        double least = 1e-3 * Box.Around(sites).Diagonal;
        double area = Region.Hull(sites, least).Area;
        return Region.Hull(sites, Math.Max(least, 0.5 * Math.Sqrt(area / sites.Length)));
    }

    /// <summary>The land in the sites' box, grown by a twentieth of its diagonal, with the whole of their own islands.</summary>
    public static Region? Land(Site[] sites, CoordinateSystem system)
    {
        Box box = Box.Around(sites);
        return Earth.Land(system, box.Grow(box.Diagonal / 20), sites.At(Samples.Thin(sites.Length, 2000)));
    }

    public static double ShareOn(Region region, Site[] sites) =>
        Samples.Thin(sites.Length, 2000).Average(site => region.Contains(sites[site]) ? 1.0 : 0);
}
