using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>The region in which a pattern was observed: polygons with holes. Threads may share one.</summary>
internal sealed class Window
{
    private readonly Lazy<Survey> _survey;

    /// <param name="rings">Outer rings run anticlockwise, and holes clockwise.</param>
    public Window(IEnumerable<Site[]> rings)
    {
        Rings = [.. rings.Select(Ring.Simplify).Where(ring => ring.Length > 2)];
        Bounds = Box.Around([.. Rings.SelectMany(ring => ring)]);
        Tree = new EdgeTree(Rings);
        Area = Rings.Sum(Ring.Area);
        Perimeter = Tree.Edges.Sum(edge => edge.From.DistanceTo(edge.To));
        IsRectangle = Rings is [{ Length: 4 } only] && only.All(Bounds.Corners.Contains);
        _survey = new(() => new Survey(this));
    }

    public IReadOnlyList<Site[]> Rings { get; }

    public EdgeTree Tree { get; }

    public Box Bounds { get; }

    public double Area { get; }

    public double Perimeter { get; }

    /// <summary>Whether it is a rectangle with its sides along the axes.</summary>
    public bool IsRectangle { get; }

    /// <summary>A site exactly on a polygon's boundary may go either way; that has no chance in a simulation.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Contains(Site site)
    {
        if (IsRectangle || !Bounds.Contains(site))
        {
            return Bounds.Contains(site);
        }

        double clearance = _survey.Value.At(site);
        return clearance == 0 ? Tree.CrossingsLeftOf(site) % 2 == 1 : clearance > 0;
    }

    /// <summary>Whether a site is inside or on the boundary, to rounding error.</summary>
    public bool Holds(Site site) => Contains(site) || Tree.Distance(site, 1e-9 * Bounds.Diagonal) < 1e-9 * Bounds.Diagonal;

    /// <summary>At most the distance from a site within the bounds to the boundary, and much quicker to find.</summary>
    [MethodImpl(Simd.Hot)]
    public double Clearance(Site site) =>
        IsRectangle
            ? Math.Max(
                0,
                Math.Min(Math.Min(site.X - Bounds.X.Low, Bounds.X.High - site.X), Math.Min(site.Y - Bounds.Y.Low, Bounds.Y.High - site.Y))
            )
            : Math.Abs(_survey.Value.At(site));

    /// <summary>The distance from a site within the bounds to the boundary, or the limit if that is less.</summary>
    [MethodImpl(Simd.Hot)]
    public double Distance(Site site, double limit)
    {
        double least = Clearance(site);
        return IsRectangle || least >= limit ? Math.Min(least, limit) : Tree.Distance(site, limit);
    }

    /// <summary>Independent and uniform sites: complete spatial randomness with a fixed count.</summary>
    [MethodImpl(Simd.Hot)]
    public Site[] Uniform(int count, RandomStream random)
    {
        var sites = new Site[count];
        for (int i = 0; i < count; i++)
        {
            sites[i] = Uniform(random);
        }

        return sites;
    }

    [MethodImpl(Simd.Hot)]
    public Site Uniform(RandomStream random)
    {
        if (IsRectangle)
        {
            return random.In(Bounds);
        }

        // Rejection sampling, from the cells that hold some of the window.
        Survey survey = _survey.Value;
        while (true)
        {
            int cell = survey.Touched[random.Below(survey.Touched.Length)];
            Site site = random.In(survey.Grid, cell);
            if (survey.Clearances[cell] > 0 || Tree.CrossingsLeftOf(site) % 2 == 1)
            {
                return site;
            }
        }
    }

    /// <summary>The part inside a box; null if there is none.</summary>
    public Window? Within(Box box)
    {
        Site low = box.Corners[0];
        Site high = box.Corners[2];
        Site[] Clip(Site[] ring)
        {
            Site[] right = Ring.Clip(ring, low, new(-1, 0));
            Site[] above = Ring.Clip(right, low, new(0, -1));
            Site[] left = Ring.Clip(above, high, new(1, 0));
            return Ring.Clip(left, high, new(0, 1));
        }

        Site[][] rings = [.. Rings.Select(Clip)];
        return rings.Sum(Ring.Area) > 1e-9 * box.Area ? new Window(rings) : null;
    }

    /// <summary>A coarse raster that settles most questions without a look at the edges.</summary>
    private sealed class Survey
    {
        public Survey(Window window)
        {
            Grid = Grid.Over(window.Bounds, Math.Sqrt(window.Bounds.Area) / 128, 1, 2048);

            // Half a cell's diagonal, and a little for rounding.
            double corner = 0.500001 * double.Hypot(Grid.CellWidth, Grid.CellHeight);
            double[] cover = Coverage.Of(window, Grid);
            Clearances = new double[Grid.Count];
            double distance = window.Bounds.Diagonal;
            for (int cell = 0; cell < Grid.Count; cell++)
            {
                // The cell before bounds this one's distance, which prunes the search.
                double limit = cell % Grid.Columns == 0 ? window.Bounds.Diagonal : distance + 2 * corner;
                distance = window.Tree.Distance(Grid.Centre(cell), limit);
                Clearances[cell] = Math.Max(0, distance - corner) * (cover[cell] > 0.5 ? 1 : -1);
            }

            Touched = [.. Enumerable.Range(0, Grid.Count).Where(cell => cover[cell] > 0)];
        }

        public Grid Grid { get; }

        /// <summary>The least distance from each cell to the boundary, negative outside the window.</summary>
        public double[] Clearances { get; }

        /// <summary>The cells that hold some of the window.</summary>
        public int[] Touched { get; }

        public double At(Site site) => Clearances[Grid.NearestCell(site)];
    }
}
