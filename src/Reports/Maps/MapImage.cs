using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Reports.Maps;

/// <summary>Which target each pixel of a map shows. A map of many targets shows only some, so only their values need be kept.</summary>
internal sealed class MapImage
{
    public const int MaxPixels = MaxSide * MaxSide;

    private const int MaxSide = 480,
        MostDistinct = 4 * MaxSide;

    /// <summary>More stations are drawn as pixels, since a mark for each would make the figures large.</summary>
    private const int MostMarks = 2000;

    /// <summary>For each pixel, its place in <see cref="Shown"/>, or a negative number.</summary>
    private readonly int[] _pixels;

    private MapImage(Grid grid, int[] targets)
    {
        Grid = grid;
        int[] pixels = [.. Enumerable.Range(0, targets.Length)];
        Array.Sort(targets, pixels);
        var shown = new List<int>();
        _pixels = new int[targets.Length];
        for (int i = 0; i < targets.Length; i++)
        {
            if (targets[i] >= 0 && (i == 0 || targets[i] != targets[i - 1]))
            {
                shown.Add(targets[i]);
            }

            _pixels[pixels[i]] = shown.Count - 1;
        }

        Shown = shown;
    }

    public Grid Grid { get; }

    public Box Bounds =>
        new(new(Grid.Left, Grid.Left + Grid.Columns * Grid.CellWidth), new(Grid.Top - Grid.Rows * Grid.CellHeight, Grid.Top));

    /// <summary>
    /// Whether its pixels are samples of a surface, through which contours can be drawn: most show a target of their own.
    /// </summary>
    public bool IsField => 5L * Shown.Count > _pixels.Count(target => target >= 0);

    /// <summary>The targets that can be seen, rising. A map's values are given in this order.</summary>
    public IReadOnlyList<int> Shown { get; }

    /// <summary>The site of each of <see cref="Shown"/>, if they are drawn as marks. The pixels then serve only for pointing.</summary>
    public Site[]? Marks { get; private set; }

    /// <summary>Samples the cells of a grid, or of several, over the given bounds.</summary>
    /// <param name="targetAt">The target at a place, or −1.</param>
    /// <param name="natural">Pixels that match the cells exactly, used unless there are too many.</param>
    public static MapImage OfCells(Box bounds, Func<Site, int> targetAt, Grid? natural)
    {
        Grid grid = natural is { Columns: <= MaxSide, Rows: <= MaxSide } ? natural : Cover(bounds);
        return new(grid, [.. Enumerable.Range(0, grid.Count).Select(pixel => targetAt(grid.Centre(pixel)))]);
    }

    /// <summary>Points on a lattice become its cells; scattered ones become discs. Sites that are NaN are not shown.</summary>
    public static MapImage OfPoints(Site[] sites, Box context)
    {
        Site[] finite = [.. sites.Where(site => site.IsFinite)];
        Box bounds = Box.Around(finite);
        Grid? lattice = Lattice(finite, bounds);
        double size = Math.Max(bounds.Diagonal, context.Diagonal);
        double radius = lattice is null ? Math.Min(0.7 * size / Math.Sqrt(2.0 * finite.Length), size / 70) : 0;

        // Among thousands of points in a small patch, wide discs would each cover most of the pixels.
        radius = finite.Length > 100 && bounds.Diagonal > 0 ? Math.Min(radius, 4 * bounds.Diagonal / Math.Sqrt(finite.Length)) : radius;
        Grid grid = lattice ?? Cover(bounds.Grow(radius));
        int[] targets = [.. Enumerable.Repeat(-1, grid.Count)];
        int reach = (int)Math.Ceiling(radius / grid.CellWidth);
        for (int target = 0; target < sites.Length; target++)
        {
            for (int step = 0, side = 2 * reach + 1; step < side * side; step++)
            {
                Site site = sites[target];
                int pixel = grid.CellAt(
                    new(site.X + (step % side - reach) * grid.CellWidth, site.Y + (step / side - reach) * grid.CellHeight)
                );
                double distance = pixel < 0 ? double.PositiveInfinity : grid.Centre(pixel).DistanceTo(site);
                if (
                    distance <= Math.Max(radius, grid.CellWidth)
                    && (targets[pixel] < 0 || distance < grid.Centre(pixel).DistanceTo(sites[targets[pixel]]))
                )
                {
                    targets[pixel] = target;
                }
            }
        }

        return new(grid, targets);
    }

    /// <summary>Points that stand for themselves, and for no area around them.</summary>
    public static MapImage OfStations(Site[] sites, Box context)
    {
        MapImage image = OfPoints(sites, context);
        image.Marks = image.Shown.Count <= MostMarks ? [.. image.Shown.Select(station => sites[station])] : null;
        return image;
    }

    /// <summary>A coarser image, which shows at most so many of the targets, spread evenly.</summary>
    /// <param name="isWanted">Takes a target's position in <see cref="Shown"/>.</param>
    public MapImage Thin(Func<int, bool> isWanted, int most)
    {
        for (int stride = 1; ; stride++)
        {
            Grid coarse = Grid.Coarsen((Math.Max(Grid.Columns, Grid.Rows) + stride - 1) / stride);
            int TargetAt(int pixel) =>
                Grid.CellAt(coarse.Centre(pixel)) is >= 0 and int fine && _pixels[fine] is >= 0 and int position && isWanted(position)
                    ? Shown[position]
                    : -1;
            var image = new MapImage(coarse, [.. Enumerable.Range(0, coarse.Count).Select(TargetAt)]);
            if (image.Shown.Count <= most)
            {
                return image;
            }

            stride = Math.Max(stride, (int)(stride * Math.Sqrt((double)image.Shown.Count / most)) - 1);
        }
    }

    /// <param name="colours">For each target that is shown; negative for none. At most <see cref="IndexedPng.MostColours"/> differ.</param>
    public byte[] Png(int[] colours)
    {
        var palette = new OrderedDictionary<int, byte>();
        byte Place(int colour) =>
            palette.TryGetValue(colour, out byte place) ? place : palette[colour] = checked((byte)(palette.Count + 1));
        byte[] places = Array.ConvertAll(colours, colour => colour < 0 ? (byte)0 : Place(colour));
        return IndexedPng.Encode(AtPixels(places, (byte)0), Grid.Columns, palette.Keys);
    }

    /// <summary>Spreads a value for each target that is shown over the pixels, row by row.</summary>
    public T[] AtPixels<T>(T[] values, T none) => Array.ConvertAll(_pixels, target => target < 0 ? none : values[target]);

    private static Grid Cover(Box bounds)
    {
        double side = Math.Max(bounds.X.Width, bounds.Y.Width) / MaxSide;
        return new Grid(bounds.X.Low, bounds.Y.High, side, side, (int)(bounds.X.Width / side) + 1, (int)(bounds.Y.Width / side) + 1);
    }

    private static Grid? Lattice(Site[] sites, Box bounds)
    {
        static double Spacing(IEnumerable<double> values)
        {
            double[] sorted = [.. values.Distinct().Take(MostDistinct).Order()];
            double least = sorted.Zip(sorted.Skip(1), (a, b) => b - a).DefaultIfEmpty(double.NaN).Min();
            double spacing = (sorted[^1] - sorted[0]) / Math.Round((sorted[^1] - sorted[0]) / least);
            return
                sorted.Length < MostDistinct
                && sorted.All(value => Math.Abs(Math.IEEERemainder(value - sorted[0], spacing)) < 0.05 * spacing)
                ? spacing
                : double.NaN;
        }

        double dx = Spacing(sites.Select(site => site.X)),
            dy = Spacing(sites.Select(site => site.Y));
        double columns = Math.Round(bounds.X.Width / dx) + 1,
            rows = Math.Round(bounds.Y.Width / dy) + 1;
        return columns <= MaxSide && rows <= MaxSide && sites.Length >= Math.Max(9, columns * rows / 20)
            ? new Grid(bounds.X.Low - dx / 2, bounds.Y.High + dy / 2, dx, dy, (int)columns, (int)rows)
            : null;
    }
}
