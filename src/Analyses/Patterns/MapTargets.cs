using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Patterns;

/// <summary>The places in the window at which a job maps an intensity: a grid of its own, unless the job names others.</summary>
internal sealed class MapTargets
{
    public const int MaxPlaces = 4_000_000;

    /// <summary>Its name under <c>figures</c>.</summary>
    private const string Quantity = "intensity";

    private readonly EventData _data;
    private readonly Dictionary<int, double[]> _intensities = [];

    /// <param name="schemaFor">What is mapped at such targets.</param>
    /// <param name="usable">Whether a target point can get a result.</param>
    public MapTargets(EventData data, TargetsSpec? spec, Func<TargetsSpec, MapSchema> schemaFor, Func<Site, bool>? usable = null)
    {
        _data = data;
        Spec = spec is null or { Times: not null, File: null, Rasters: null, Cell: null }
            ? (spec ?? new()) with { Cell = Display.RoundDown(data.Window.Bounds.LongerSide / 160) }
            : spec;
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

        MapSchema schema = schemaFor(Spec);
        schema.SetUnits(["intensity"], _ => data.Plane.IntensityUnit);
        Map = new Map(targets, [], schema, Check);
        MapLayers.RequireExportable(data.Inputs, Map);
        RequireFew(Map.Count);
        Cartography.Check(data.Inputs, [Quantity]);
    }

    /// <summary>With its defaults filled in.</summary>
    public TargetsSpec Spec { get; }

    public Map Map { get; }

    public override string ToString() => Map.Description + (Spec.Cell is double cell ? $" of {_data.Plane.Length(cell)}" : "");

    public MapDrawer Drawer => field ??= _data.Plane.Drawer(Map.Result.Image);

    private string Label => Cartography.Label(_data.Inputs, Quantity) ?? $"Events {_data.PerUnit}";

    /// <summary>A column of intensities in the report's unit, as the maps show it.</summary>
    /// <param name="scale">From the files' unit.</param>
    public double[] Intensities(int column, double scale) =>
        _intensities.GetValueOrDefault(column)
        ?? (_intensities[column] = Array.ConvertAll(Map.Result.Layer(column), value => scale * value));

    /// <summary>One colour scale for some columns of intensities, so that their maps can be compared.</summary>
    public ColourScale ScaleOf(IEnumerable<double[]> layers) =>
        ColourScale.Shared(Drawer.Style.Values, [.. layers], Cartography.Limits(_data.Inputs, Quantity));

    /// <param name="readings">What pointing tells beside.</param>
    public Figure DrawIntensity(string title, double[] values, ColourScale colours, params Reading[] readings) =>
        Drawer.Continuous(
            title,
            values,
            colours,
            new()
            {
                Caption = Label,
                Readings = readings,
                ContourLevels = [.. colours.Ticks.Where(tick => tick > 0)],
            }
        );

    public Figure DrawError(string title, double[] values, params Reading[] readings) =>
        Drawer.Continuous(
            title,
            values,
            new(Palette.Uncertainty, new(0, ColourScale.Bulk(values).High)),
            new() { Caption = Label, Readings = readings }
        );

    public Figure DrawChance(string title, int column, ColourScale colours, params Reading[] readings) =>
        Drawer.Continuous(title, Map.Result.Layer(column), colours, new() { Caption = "Probability", Readings = readings });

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
