using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A job's window as it was given: a box, a shape around the data, the polygons of a file, or a table of vertices.</summary>
internal sealed class WindowSource
{
    private const string Key = "window";

    private readonly JobInputs _inputs;
    private readonly WindowSpec _spec;
    private readonly PolygonFile? _polygons;
    private readonly Table? _vertices;

    public WindowSource(JobInputs inputs, WindowSpec spec)
    {
        _inputs = inputs;
        _spec = spec;
        inputs.Refuse(
            (Key, spec.Shape is not null && (spec.File ?? (object?)spec.Box) is not null, "give one of 'file', 'shape' and 'box'.")
        );
        if (spec.File is null)
        {
            return;
        }

        InputFile file = inputs.Open(spec.File, Content.Polygons, Key, spec.Layer);
        TableOptions options = inputs.Options(Key, file);
        if (!PolygonReader.Reads(file))
        {
            _vertices = VertexTable.Read(file, options);
            return;
        }

        _polygons = PolygonReader.Read(file, options);
        int[] arealess = [.. _polygons.Features.Index().Where(feature => feature.Item.Length == 0).Select(feature => feature.Index)];
        if (arealess.Length > 0)
        {
            inputs.Warn($"{file.Name} has no polygon in {JobInputs.RowList(arealess)}. The window is made of the other rows.");
        }
    }

    /// <summary>The file's own system, or a local projection if that is in degrees; null when the window does not say.</summary>
    public CoordinateSystem? NaturalSystem
    {
        get
        {
            PolygonFile? file = Polygons(CoordinateSystem.Planar);
            return file?.System is { IsGeographic: true }
                ? file.System.LocalTo([.. file.Polygons.SelectMany(polygon => polygon.Coordinates).Select(c => new Site(c.X, c.Y))])
                : file?.System;
        }
    }

    /// <param name="assumed">The system of a window that names none.</param>
    /// <param name="sites">The data's, in the working system.</param>
    public Region ToRegion(CoordinateSystem assumed, CoordinateSystem working, Site[] sites)
    {
        Region? window =
            _spec.Shape is not null ? Around(sites, working)
            : Polygons(assumed) is { } file ? Region.Of(file.Polygons, file.System ?? assumed, working)
            : Region.Of(Rectangle(assumed), assumed.To(working));
        if (window is not { IsEmpty: false })
        {
            throw _inputs.Error(Key, $"it encloses no area in the working system, {working.Name}. Check its coordinates and their system.");
        }

        return window;
    }

    private Region Around(Site[] sites, CoordinateSystem working)
    {
        _inputs.Refuse(
            (
                Key,
                !(Box.Around(sites) is { X.Width: >= 0, Diagonal: > 0 }),
                $"'{_spec.Shape}' is drawn around the data, which needs several sites. Give a file or a box."
            ),
            (
                Key,
                _spec.Shape == "land" && !working.IsConvertible,
                "'land' needs coordinates in a known system. Give 'data.crs', or use 'hull'."
            )
        );
        if (_spec.Shape == "hull")
        {
            return DataWindows.Hull(sites);
        }

        Region land = DataWindows.Land(sites, working) is { IsEmpty: false } found
            ? found
            : throw _inputs.Error(Key, "there is no land around the data. Check 'data.crs'; for data at sea, use 'hull'.");
        if (DataWindows.ShareOn(land, sites) is < 0.5 and double share)
        {
            _inputs.Warn(
                $"Only {Display.Percent(share)} of the sites lie on land, which is the window. Check 'data.crs'; for data at "
                    + "sea, use 'hull'."
            );
        }

        return land;
    }

    private PolygonFile? Polygons(CoordinateSystem assumed) =>
        _vertices is null ? _polygons : Outline.Read(_inputs, Key, _vertices, assumed);

    private Box Rectangle(CoordinateSystem system)
    {
        string across = system.IsGeographic ? " Across the 180° meridian, go on counting: 175 to 185." : "";
        return _spec.Box is [double left, double right, double bottom, double top] && left < right && bottom < top
            ? new Box(new(left, right), new(bottom, top))
            : throw _inputs.Error(Key, $"give a polygon file, or [xmin, xmax, ymin, ymax] with each minimum below its maximum.{across}");
    }
}
