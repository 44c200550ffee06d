using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Every row of a table. Results repeat the coordinates as the table gives them.</summary>
internal sealed class PointTargets : ListedTargets
{
    /// <summary>GeoJSON of more than this is too large to be of use.</summary>
    private const int MostFeatures = 100_000,
        MostProperties = 100;

    private readonly PlaceTable _places;
    private readonly Box _dataBounds;

    public PointTargets(JobInputs inputs, InputPath file, TargetsSpec spec, Workspace workspace, Variables covariates)
    {
        (_places, _dataBounds) = (new PlaceTable(inputs, "targets", file, spec, workspace.Data), workspace.Bounds);
        Frame = covariates.Read(_places, _places.Filter(null), workspace.System);
        workspace.RequireNear(file.Path, Box.Around(Frame.Sites));
    }

    public override Frame Frame { get; }

    public override string Noun => "points";

    public override MapImage Image(Box bounds) => MapImage.OfPoints(Frame.Sites, _dataBounds);

    public override ITargetWriter Open(ResultFolder results, ResultLayout layout)
    {
        var table = new TableWriter(results, layout, _places.Sites);
        if (Frame.Count > MostFeatures || layout.Count > MostProperties || _places.System is { IsPlanar: false, IsConvertible: false })
        {
            return table;
        }

        Func<Site, Site> toDegrees = _places.System.To(CoordinateSystem.LonLat);
        return new FeatureWriter(table, results, layout, place => toDegrees(_places.Sites[place]));
    }
}
