using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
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

    public PolygonTargets(JobInputs inputs, InputPath path, BlockSpec spec, Workspace workspace)
    {
        InputFile opened = inputs.Open(path, Content.Polygons, "block", spec.Layer);
        PolygonFile file = PolygonReader.Read(opened, inputs.Options("block", opened));
        CoordinateSystem system = file.System ?? workspace.Data.System;
        if (file.Features.Count > MostFeatures)
        {
            throw new InputException($"{path} has {file.Features.Count:N0} features, and the limit is {MostFeatures:N0}. Split it.");
        }

        System = workspace.System;
        IEnumerable<Region?> regions = Region.OfEach(file.Features, system, workspace.System);
        _regions = [.. regions.Select(region => region is { IsEmpty: false } ? region : null)];
        Lattices = Array.ConvertAll(_regions, region => region is null ? [] : Lattice(region));
        Site[] centres = Array.ConvertAll(Lattices, nodes =>
            nodes.Length == 0 ? new(double.NaN, double.NaN) : new Site(nodes.Average(n => n.X), nodes.Average(n => n.Y))
        );
        Table? attributes = PolygonReader.Attributes(opened, inputs.Options("block", opened));
        attributes = attributes?.RowCount == centres.Length ? attributes : null;
        var naming = new PolygonNames(inputs, "block.name", path, attributes);
        int? nameColumn = naming.Column(spec.Name);
        Frame = new Frame(
            path.Path,
            [.. Enumerable.Range(0, centres.Length)],
            centres,
            new Dictionary<string, double[]>(),
            new Dictionary<string, string?[]>()
        )
        {
            Names = attributes is null ? RowNames.None : RowNames.Of(attributes, name: nameColumn),
        };
        if (Frame.Names.Headers.Length == 0)
        {
            naming.WarnOfNumbers(centres.Length);
        }

        workspace.RequireNear(path.Path, Bounds);
    }

    public override Frame Frame { get; }

    public override long Bytes => 50L * Nodes * Frame.Count;

    public override string Noun => "polygons";

    /// <summary>For each feature, points spread evenly inside it; none for a feature without area.</summary>
    public Site[][] Lattices { get; }

    public IEnumerable<District> Districts =>
        _regions
            .Index()
            .Where(one => one.Item is not null)
            .Select(one => new District(NameOf(one.Index), one.Item!.Rings, one.Item.Middle));

    public override CoordinateSystem System { get; }

    public IReadOnlyList<Region?> Regions => _regions;

    protected override Site[] Written => Frame.Sites;

    protected override CoordinateSystem? FeatureSystem => null;

    private Box Bounds => Box.Around([.. _regions.OfType<Region>().SelectMany(region => region.Rings).SelectMany(ring => ring)]);

    /// <summary>Its name, or else its number.</summary>
    public string NameOf(int polygon) => Frame.Names.Title(polygon) is { Length: > 0 } name ? name : $"{polygon + 1}";

    public override MapImage Image(Box bounds)
    {
        (int Place, Box Box)[] boxes =
        [
            .. _regions.Index().Where(feature => feature.Item is not null).Select(feature => (feature.Index, feature.Item!.Bounds)),
        ];

        // Pixels come row by row, so the features that a row meets are found once for it.
        double y = double.NaN;
        (int Place, Box Box)[] inRow = [];
        int At(Site pixel)
        {
            if (pixel.Y != y)
            {
                y = pixel.Y;
                inRow = Array.FindAll(boxes, feature => feature.Box.Y.Contains(y));
            }

            int found = Array.FindLastIndex(inRow, feature => feature.Box.X.Contains(pixel.X) && _regions[feature.Place]!.Contains(pixel));
            return found >= 0 ? inRow[found].Place : -1;
        }

        return MapImage.OfCells(Bounds, At, null);
    }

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
