using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>The areas over which a job's targets are averaged.</summary>
internal interface IBlocks
{
    string Description { get; }

    /// <summary>The order of quadrature that a model calls for: more nodes where a block spans more of its shortest range.</summary>
    int Order(CovarianceModel model);

    /// <summary>Roughly, for each block.</summary>
    int NodeCount(int order);

    /// <summary>One that the places share, or one for each.</summary>
    BlockSupport[] Supports(int[] places, int order);

    /// <summary>The nodes of those supports, block after block, with their covariates.</summary>
    Frame Nodes(int[] places, int order);
}

/// <summary>A rectangle or a disc about each target, throughout which the target's covariates hold.</summary>
internal sealed class CentredBlocks(BlockSpec spec, TargetSet targets) : IBlocks
{
    public const int LeastOrder = 6;

    private const int MostOrder = 16;

    public string Description =>
        spec.Radius is double radius
            ? $"discs of radius {Display.Number(radius, 6)}"
            : $"rectangles {Display.Number(spec.Width!.Value, 6)} wide and {Display.Number(spec.Height!.Value, 6)} high";

    public int Order(CovarianceModel model)
    {
        double size = 2 * spec.Radius ?? Math.Max(spec.Width!.Value, spec.Height!.Value);
        double shortest = model
            .Structures.Where(s => s.Family.Kind == StructureKind.Bounded)
            .Select(s => s.EffectiveRange * (s.Ratio > 0 ? s.Ratio : 1))
            .DefaultIfEmpty(size)
            .Min();
        return (int)Math.Clamp(Math.Ceiling(LeastOrder * size / shortest), LeastOrder, MostOrder);
    }

    public int NodeCount(int order) => order * order;

    public BlockSupport[] Supports(int[] places, int order) =>
        [
            spec.Radius is double radius
                ? BlockSupport.Disc(radius, order)
                : BlockSupport.Rectangle(spec.Width!.Value, spec.Height!.Value, order),
        ];

    public Frame Nodes(int[] places, int order)
    {
        Site[] offsets = Supports(places, order)[0].Offsets;
        Frame nodes = targets.Read(places).Subset([.. places.SelectMany((_, i) => Enumerable.Repeat(i, offsets.Length))]);
        return nodes with
        {
            Sites =
            [
                .. nodes.Sites.Select(
                    (centre, i) => new Site(centre.X + offsets[i % offsets.Length].X, centre.Y + offsets[i % offsets.Length].Y)
                ),
            ],
        };
    }
}

/// <summary>Polygons, each of whose nodes takes the covariates of the nearest place that has them.</summary>
internal sealed class PolygonBlocks : IBlocks
{
    /// <summary>A polygon gets no result when the covariates cover less of it than this.</summary>
    private const double LeastCover = 0.9;

    private readonly PolygonTargets _polygons;
    private readonly Frame _covariates;

    /// <summary>For each polygon, its nodes that are used, each with its place in the covariates.</summary>
    private readonly (Site Site, int Source)[][] _nodes;

    /// <param name="covariates">Complete places; null when the formulas need none.</param>
    public PolygonBlocks(PolygonTargets polygons, Frame? covariates)
    {
        (_polygons, _covariates) = (polygons, covariates ?? polygons.Frame);
        Footprint? footprint = covariates is null ? null : new(covariates.Sites);
        _nodes = Array.ConvertAll(polygons.Lattices, lattice =>
        {
            (Site Site, int Source)[] covered =
            [
                .. lattice.Select(node => (Site: node, Source: footprint?.Nearest(node) ?? 0)).Where(node => node.Source >= 0),
            ];
            return covered.Length >= LeastCover * lattice.Length ? covered : [];
        });
    }

    public string Description => $"the polygons of {_polygons.Frame.Source}";

    /// <summary>For each polygon: 0 if it can be predicted, else NaN.</summary>
    public double[] Cover => Array.ConvertAll(_nodes, nodes => nodes.Length > 0 ? 0 : double.NaN);

    public int Order(CovarianceModel model) => CentredBlocks.LeastOrder;

    public int NodeCount(int order) => PolygonTargets.Nodes;

    public BlockSupport[] Supports(int[] places, int order) => Array.ConvertAll(places, place =>
        {
            Site centre = _polygons.Frame.Sites[place];
            return new BlockSupport(
                [.. _nodes[place].Select(node => new Site(node.Site.X - centre.X, node.Site.Y - centre.Y))],
                [.. _nodes[place].Select(_ => 1.0 / _nodes[place].Length)]
            );
        });

    public Frame Nodes(int[] places, int order)
    {
        (Site Site, int Source)[] nodes = [.. places.SelectMany(place => _nodes[place])];
        return _covariates.Subset([.. nodes.Select(node => node.Source)]) with { Sites = [.. nodes.Select(node => node.Site)] };
    }
}
