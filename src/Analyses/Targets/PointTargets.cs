using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Every row of a table. Results repeat the coordinates as the table gives them.</summary>
internal sealed class PointTargets : ListedTargets
{
    private readonly PlaceTable _places;
    private readonly Box _dataBounds;

    /// <param name="key">Where the job names the file.</param>
    public PointTargets(
        JobInputs inputs,
        InputPath file,
        TargetsSpec spec,
        Workspace workspace,
        Variables covariates,
        string key = "targets"
    )
    {
        (_places, _dataBounds) = (new PlaceTable(inputs, key, file, spec, workspace.Data), workspace.Bounds);
        bool hasOwnTimes = _places.MeasuredAt is not null;
        inputs.Refuse(("targets.times", hasOwnTimes && spec.Times is not null, $"{file} has times of its own. Remove this key, or those."));
        Times = hasOwnTimes ? null : TargetTimes.Read(inputs, spec, workspace, covariates);
        Frame = (Times is null ? covariates : covariates.Without(Times.Term)).Read(_places, _places.Filter(null), workspace.System);
        workspace.RequireNear(file.Path, Box.Around(Frame.Sites));
    }

    public override Frame Frame { get; }

    public override string Noun => "points";

    public override CoordinateSystem System => _places.System;

    protected override Site[] Written => _places.Sites;

    protected override CoordinateSystem? FeatureSystem =>
        _places.System is { IsPlanar: false, IsConvertible: false } ? null : _places.System;

    public override MapImage Image(Box bounds) => MapImage.OfPoints(Frame.Sites, _dataBounds);
}
