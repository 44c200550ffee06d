using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns;

/// <summary>The window of a point pattern job, in its working system.</summary>
internal sealed class Plane
{
    private readonly double _per;

    public Plane(JobInputs inputs, Region region, CoordinateSystem system)
    {
        (Region, System, Window) = (region, system, new Window(region.Rings));
        _per = (inputs.Document.Spec as IntensitySpec)?.Per ?? (inputs.Document.Spec as PpmSpec)?.Per ?? 1;
        Ground = Cartography.Ground(inputs, system, Window.Rings);
        if (Window.Area < 1e-6 * Window.Bounds.Area)
        {
            throw inputs.Error(
                "window",
                "it fills less than a millionth of its bounding box. Look for a stray polygon or vertex, or analyse its parts one by one."
            );
        }
    }

    public Region Region { get; }

    public CoordinateSystem System { get; }

    public Window Window { get; }

    public MapGround Ground { get; }

    /// <summary>Whether the report speaks of kilometres: the system is in metres, and the window is large.</summary>
    private bool InKilometres => !System.IsPlanar && Window.Bounds.LongerSide >= 10_000;

    /// <summary>The report's unit of length, in working units.</summary>
    public double Unit => InKilometres ? 1000 : 1;

    /// <summary>To follow a number; empty when the unit is not known.</summary>
    public string UnitName =>
        InKilometres ? " km"
        : System.IsPlanar ? ""
        : " m";

    public string Length(double length) => Display.Number(length / Unit) + UnitName;

    /// <summary>The label of an axis of lengths.</summary>
    public string Axis(string name) => System.IsPlanar ? name : $"{name} ({UnitName.Trim()})";

    /// <summary>What the report's intensities refer to.</summary>
    public string PerArea =>
        !System.IsPlanar ? $"per{UnitName}²"
        : _per == 1 ? "per unit area"
        : $"per {Display.Number(_per, 6)} square units";

    /// <summary>That area, in squared working units.</summary>
    public double AreaUnit => System.IsPlanar ? _per : Unit * Unit;

    /// <summary>That of the intensities in the result files, which follows the key <c>per</c>.</summary>
    public string IntensityUnit =>
        (System.Definition?.Unit == 1, _per) switch
        {
            (true, 1) => "events/m²",
            (true, 1e4) => "events/ha",
            (true, 1e6) => "events/km²",
            (true, _) => $"events/({_per} m²)",
            (false, 1) => "events/square unit",
            (false, _) => $"events/({_per} square units)",
        };

    public MapDrawer Drawer(MapImage? image = null) => new(Ground, image);

    /// <summary>The cells of a surface, cut to the window.</summary>
    public Figure Map(string title, Surface surface, ColourScale scale)
    {
        MapImage image = MapImage.OfCells(Window.Bounds, site => Window.Contains(site) ? surface.Grid.NearestCell(site) : -1, null);
        return Drawer(image).Continuous(title, [.. image.Shown.Select(cell => surface.Values[cell])], scale);
    }

    public override string ToString() =>
        $"{(Window.IsRectangle ? "a rectangle" : $"a polygon of {Window.Rings.Sum(ring => ring.Length):N0} vertices")}, of area {Display.Number(Window.Area / Unit / Unit, 4)}{(System.IsPlanar ? "" : UnitName + "²")}";
}
