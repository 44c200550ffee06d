using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Reports;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>The areas over which a job's targets are averaged.</summary>
internal interface IBlocks
{
    string Description { get; }

    BlockData Data { get; }

    /// <summary>The order of quadrature that a model calls for: more nodes where a block spans more of its shortest range.</summary>
    int Order(CovarianceModel model);

    /// <summary>Roughly, for each block.</summary>
    int NodeCount(int order);

    /// <summary>One that the targets share, or one for each.</summary>
    BlockSupport[] Supports(Frame targets, int order);

    /// <summary>The nodes of those supports, block after block, with their covariates.</summary>
    Frame Nodes(Frame targets, int order);
}

/// <summary>Blocks as they are stored and sent: a rectangle, a disc, or the nodes of polygons.</summary>
/// <param name="Starts">For each polygon and for the end, its first node.</param>
[MessagePackObject]
internal sealed record BlockData(
    [property: Key(0)] double? Width,
    [property: Key(1)] double? Height,
    [property: Key(2)] double? Radius,
    [property: Key(3)] FrameData? Nodes = null,
    [property: Key(4)] int[]? Starts = null
)
{
    public IBlocks ToBlocks() => Nodes is null ? new CentredBlocks(this) : new PolygonBlocks(Nodes.ToFrame(), Starts!);
}

/// <summary>A rectangle or a disc about each target, throughout which the target's covariates hold.</summary>
internal sealed class CentredBlocks(BlockData shape) : IBlocks
{
    public const int LeastOrder = 6;

    private const int MostOrder = 16;

    public BlockData Data => shape;

    public string Description =>
        shape.Radius is double radius
            ? $"discs of radius {Display.Number(radius, 6)}"
            : $"rectangles {Display.Number(shape.Width!.Value, 6)} wide and {Display.Number(shape.Height!.Value, 6)} high";

    public int Order(CovarianceModel model)
    {
        double size = 2 * shape.Radius ?? Math.Max(shape.Width!.Value, shape.Height!.Value);
        double shortest = model
            .Structures.Where(s => s.Family.Kind == StructureKind.Bounded)
            .Select(s => s.EffectiveRange * (s.Ratio > 0 ? s.Ratio : 1))
            .DefaultIfEmpty(size)
            .Min();
        return (int)Math.Clamp(Math.Ceiling(LeastOrder * size / shortest), LeastOrder, MostOrder);
    }

    public int NodeCount(int order) => order * order;

    public BlockSupport[] Supports(Frame targets, int order) =>
        [
            shape.Radius is double radius
                ? BlockSupport.Disc(radius, order)
                : BlockSupport.Rectangle(shape.Width!.Value, shape.Height!.Value, order),
        ];

    public Frame Nodes(Frame targets, int order)
    {
        Site[] offsets = Supports(targets, order)[0].Offsets;
        Frame nodes = targets.Subset([
            .. Enumerable.Range(0, targets.Count).SelectMany(target => Enumerable.Repeat(target, offsets.Length)),
        ]);
        return nodes with
        {
            Sites = [.. targets.Sites.SelectMany(centre => offsets.Select(by => new Site(centre.X + by.X, centre.Y + by.Y)))],
        };
    }
}

/// <summary>Polygons, each of whose nodes takes the covariates of the nearest place that has them.</summary>
/// <inheritdoc cref="BlockData"/>
internal sealed class PolygonBlocks(Frame nodes, int[] starts) : IBlocks
{
    /// <summary>A polygon gets no result when the covariates cover less of it than this.</summary>
    private const double LeastCover = 0.9;

    public string Description => $"the polygons of {nodes.Source}";

    public BlockData Data => new(null, null, null, FrameData.Of(nodes), starts);

    /// <param name="covariates">Complete places; null when the formulas need none.</param>
    public static PolygonBlocks Of(PolygonTargets polygons, Frame? covariates)
    {
        Footprint? footprint = covariates is null ? null : new(covariates.Sites);
        List<(Site Site, int Source)> used = [];
        List<int> starts = [0];
        foreach (Site[] lattice in polygons.Lattices)
        {
            (Site, int)[] covered =
            [
                .. lattice.Select(node => (node, Source: footprint?.Nearest(node) ?? 0)).Where(node => node.Source >= 0),
            ];
            used.AddRange(covered.Length >= LeastCover * lattice.Length ? covered : []);
            starts.Add(used.Count);
        }

        Frame sources = (covariates ?? polygons.Frame).Subset([.. used.Select(node => node.Source)]);
        return new(sources with { Source = polygons.Source, Sites = [.. used.Select(node => node.Site)] }, [.. starts]);
    }

    public bool IsCovered(int polygon) => starts[polygon + 1] > starts[polygon];

    public int Order(CovarianceModel model) => CentredBlocks.LeastOrder;

    public int NodeCount(int order) => PolygonTargets.Nodes;

    public BlockSupport[] Supports(Frame targets, int order) => [.. targets.Rows.Zip(targets.Sites, Support)];

    public Frame Nodes(Frame targets, int order) =>
        nodes.Subset([.. targets.Rows.SelectMany(polygon => Enumerable.Range(starts[polygon], starts[polygon + 1] - starts[polygon]))]);

    private BlockSupport Support(int polygon, Site centre)
    {
        Site[] own = nodes.Sites[starts[polygon]..starts[polygon + 1]];
        return new([.. own.Select(node => new Site(node.X - centre.X, node.Y - centre.Y))], [.. own.Select(_ => 1.0 / own.Length)]);
    }
}
