using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Patterns;

/// <summary>The places in the window at which a job maps an intensity: a grid of its own, unless the job names others.</summary>
internal sealed class MapTargets
{
    public const int MaxPlaces = 4_000_000;

    private readonly EventData _data;

    /// <param name="schemaFor">What is mapped at such targets.</param>
    /// <param name="usable">Whether a target point can get a result.</param>
    public MapTargets(EventData data, TargetsSpec? spec, Func<TargetsSpec, MapSchema> schemaFor, Func<Site, bool>? usable = null)
    {
        _data = data;
        Spec = spec ?? new() { Cell = Display.RoundDown(data.Window.Bounds.LongerSide / 160) };
        if (data.Window.Area / (Spec.Cell * Spec.Cell) > MaxPlaces)
        {
            throw data.Inputs.Error(
                "targets.cell",
                $"the window holds more than {MaxPlaces:N0} such cells, which is the limit. Use larger cells; the unit is that of the working system."
            );
        }

        var targets = TargetSet.Read(data.Inputs, Spec, data.Workspace, new Variables([], []), TargetSet.MostHeldCells);
        if (targets is ListedTargets points)
        {
            points.IsWanted = place =>
                points.Frame.Sites[place] is { IsFinite: true } site && data.Window.Holds(site) && usable?.Invoke(site) != false;
        }
        else
        {
            ((GridTargets)targets).Window = data.Plane.Region;
        }

        Map = new Map(targets, [], schemaFor(Spec), Check);
        RequireFew(Map.Count);
    }

    /// <summary>With its defaults filled in.</summary>
    public TargetsSpec Spec { get; }

    public Map Map { get; }

    public override string ToString() => Map.Description + (Spec.Cell is double cell ? $" of {_data.Plane.Length(cell)}" : "");

    /// <summary>Draws a column of the finished map.</summary>
    /// <param name="scale">Multiplies the values.</param>
    public Figure Draw(string title, int column, Palette palette, double scale = 1, Interval? range = null) =>
        _data
            .Plane.Drawer(Map.Result.Image)
            .Continuous(title, Array.ConvertAll(Map.Result.Layer(column), value => scale * value), palette, range);

    private void Check(Census census)
    {
        RequireFew(census.Count);
        if (Spec.File is not null && census.Count < census.Candidates)
        {
            _data.Inputs.Warnings.Add(
                $"{census.Candidates - census.Count:N0} of the {census.Candidates:N0} target points get an empty result, because they are outside the window or lack a covariate."
            );
        }
    }

    private void RequireFew(int count) =>
        _data.Inputs.Refuse(
            (
                "targets",
                count is 0 or > MaxPlaces,
                $"{count:N0} of them are in the window, and from 1 to {MaxPlaces:N0} can be mapped. Check their size and their system."
            )
        );
}
