using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A job's window as it was given: a box, or the polygons of a file.</summary>
internal sealed class WindowSource(JobInputs inputs, WindowSpec spec)
{
    private readonly PolygonFile? _file = spec.File is { } path
        ? PolygonReader.Read(path.Path, inputs.Open(path).Bytes, inputs.Open(path).WithEnding("prj")?.Bytes, spec.Layer)
        : null;

    /// <summary>The file's own system, or a local projection if that is in degrees; null when the window does not say.</summary>
    public CoordinateSystem? NaturalSystem =>
        _file?.System is { IsGeographic: true }
            ? CoordinateSystem.LocalTo([.. _file.Polygons.SelectMany(polygon => polygon.Coordinates).Select(c => new Site(c.X, c.Y))])
            : _file?.System;

    /// <param name="assumed">The system of a window that names none.</param>
    public Region ToRegion(CoordinateSystem assumed, CoordinateSystem working)
    {
        Region? window =
            _file is not null ? Region.Of(_file.Polygons, (_file.System ?? assumed).To(working))
            : spec.Box is [double left, double right, double bottom, double top] && left < right && bottom < top
                ? Region.Of(new Box(new(left, right), new(bottom, top)), assumed.To(working))
            : throw inputs.Error("window", "give a polygon file, or [xmin, xmax, ymin, ymax] with each minimum below its maximum.");
        return window is { IsEmpty: false }
            ? window
            : throw inputs.Error(
                "window",
                $"it encloses no area in the working system, {working.Name}. Check its coordinates and their system."
            );
    }
}
