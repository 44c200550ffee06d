using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Geometries;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Every feature of a polygon file. Each stands at the mean of a lattice of points inside it, in the working system.</summary>
internal sealed class PolygonTargets : ListedTargets
{
    /// <summary>About this many points stand for a polygon, whatever its size.</summary>
    public const int Nodes = 400;

    private const int MostFeatures = 10_000,
        MostTrials = 1_000_000;

    private readonly Region?[] _regions;

    public PolygonTargets(JobInputs inputs, InputPath path, string? layer, Workspace workspace)
    {
        PolygonFile file = PolygonReader.Read(path.Path, inputs.Open(path).Bytes, inputs.Open(path).WithEnding("prj")?.Bytes, layer, "block");
        Func<Site, Site> convert = (file.System ?? workspace.Data.System).To(workspace.System);
        _regions =
            file.Features.Count <= MostFeatures
                ? [.. file.Features.Select(polygons => Region.Of(polygons, convert) is { IsEmpty: false } region ? region : null)]
                : throw new InputException($"{path} has {file.Features.Count:N0} features, and the limit is {MostFeatures:N0}. Split it.");
        Lattices = Array.ConvertAll(_regions, region => region is null ? [] : Lattice(region));
        Site[] centres = Array.ConvertAll(Lattices, nodes =>
            nodes.Length == 0 ? new(double.NaN, double.NaN) : new Site(nodes.Average(n => n.X), nodes.Average(n => n.Y))
        );
        Frame = new Frame(
            path.Path,
            [.. Enumerable.Range(0, centres.Length)],
            centres,
            new Dictionary<string, double[]>(),
            new Dictionary<string, string?[]>()
        );
        workspace.RequireNear(path.Path, Bounds);
    }

    public override Frame Frame { get; }

    public override long Bytes => 50L * Nodes * Frame.Count;

    public override string Noun => "polygons";

    /// <summary>For each feature, points spread evenly inside it; none for a feature without area.</summary>
    public Site[][] Lattices { get; }

    private Box Bounds => Box.Around([.. _regions.OfType<Region>().SelectMany(region => region.Rings).SelectMany(ring => ring)]);

    public override MapImage Image(Box bounds)
    {
        (int Place, Box Box)[] boxes =
        [
            .. _regions.Index().Where(feature => feature.Item is not null).Select(feature => (feature.Index, feature.Item!.Bounds)),
        ];
        (double y, (int Place, Box Box)[] inRow) = (double.NaN, []);
        int At(Site pixel)
        {
            (y, inRow) = (pixel.Y, pixel.Y == y ? inRow : Array.FindAll(boxes, feature => feature.Box.Y.Contains(pixel.Y)));
            return
                Array.FindLastIndex(inRow, feature => feature.Box.X.Contains(pixel.X) && _regions[feature.Place]!.Contains(pixel))
                    is >= 0
                        and int found
                ? inRow[found].Place
                : -1;
        }

        return MapImage.OfCells(Bounds, At, null);
    }

    public override ITargetWriter Open(ResultFolder results, ResultLayout layout) => new TableWriter(results, layout, Frame.Sites);

    /// <summary>
    /// Refines a grid over the bounds until enough of it lies inside. A sliver that it still misses is given its outline.
    /// </summary>
    private static Site[] Lattice(Region region)
    {
        Box bounds = region.Bounds;
        Site[] inside = [];
        for (
            double trials = Nodes;
            inside.Length < 0.7 * Nodes && trials < MostTrials;
            trials *= Math.Min(16, (double)Nodes / inside.Length)
        )
        {
            int columns = (int)Math.Clamp(Math.Round(Math.Sqrt(trials * bounds.X.Width / bounds.Y.Width)), 1, trials),
                rows = (int)Math.Round(trials / columns);
            var grid = new Grid(bounds.X.Low, bounds.Y.High, bounds.X.Width / columns, bounds.Y.Width / rows, columns, rows);
            inside = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre).Where(region.Contains)];
        }

        inside = inside.Length > 0 ? inside : [.. region.Rings.SelectMany(ring => ring.Skip(1))];
        return [.. Samples.Thin(inside.Length, 2 * Nodes).Select(node => inside[node])];
    }
}
