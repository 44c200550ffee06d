using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Targets;

/// <summary>The cells whose centres are in the window: on the first raster's grid, or on a new one when a cell size is given.</summary>
internal sealed class GridTargets : TargetSet
{
    /// <summary>On the sphere, a larger cell is taken to be in metres.</summary>
    private const double MostDegrees = 45;

    private readonly Covariate[] _sources;
    private readonly GridData _data;
    private readonly CoordinateSystem _working;

    /// <param name="mostCells">Of a new grid.</param>
    /// <param name="key">Where the job gives the cell size.</param>
    /// <param name="extent">What a new grid covers without a window, if not the data.</param>
    public GridTargets(
        JobInputs inputs,
        TargetsSpec spec,
        Workspace workspace,
        Variables covariates,
        int mostCells,
        string key = "targets",
        Box? extent = null
    )
    {
        Times = TargetTimes.Read(inputs, spec, workspace, covariates);
        covariates = Times is null ? covariates : covariates.Without(Times.Term);
        inputs.Refuse(("targets.time", spec is { Time: not null }, "a grid has no columns. List its times as 'targets.times'."));
        CovariateSet all = workspace.Data.Covariates!;
        Covariate[] rasters = [.. (spec.Rasters ?? []).Keys.Select(name => all.OfTargets(spec, name))];
        Covariate SourceOf(string name) =>
            all.Find(name)
            ?? throw inputs.Error(
                "targets",
                $"a formula needs '{name}' at every cell. Add it as in 'rasters: {{{name}: {name}.tif}}'."
                    + (all.Names.Length > 0 ? $" The covariates are: {Spelling.List(all.Names)}." : "")
            );
        _working = workspace.System;
        Window = workspace.Window;
        _sources = [.. rasters.Take(spec.Cell is null ? 1 : 0).Union(covariates.Numbers.Union(covariates.Factors).Select(SourceOf))];
        foreach (Covariate raster in rasters.Union(_sources).Where(source => source.Raster is not null))
        {
            RequireNear(raster.Data.Path, raster.Raster!, workspace);
        }

        foreach (string name in covariates.Numbers)
        {
            SourceOf(name).RequireNumbers(name);
        }

        int IndexOf(string name) => Array.IndexOf(_sources, SourceOf(name));
        string files = string.Join(" and ", _sources.Select(source => source.Data.Path).Distinct());
        bool isInDegrees = _working.MeasuresChords && spec.Cell is not null && (spec.Cell <= MostDegrees || _working.IsWorld);
        Box bounds = isInDegrees ? InDegrees(workspace) : workspace.Window?.Bounds ?? extent ?? workspace.Bounds;
        double? cell = isInDegrees && spec.Cell > MostDegrees ? double.RadiansToDegrees(spec.Cell.Value / Sphere.Radius) : spec.Cell;
        _data = new GridData(
            _sources.Length > 0 ? $"{files} (a row for each cell)" : "the grid",
            cell is double size ? Cover(inputs, key, bounds, size, mostCells) : null,
            [.. _sources.Select(source => source.Data)],
            _working.Code,
            null,
            covariates.Numbers.ToDictionary(name => name, IndexOf),
            covariates.Factors.ToDictionary(name => name, IndexOf)
        )
        {
            IsOnSphere = _working.MeasuresChords,
            IsInDegrees = isInDegrees,
        };
        Grid = _data.Cover?.ToGrid() ?? GridOf(inputs, _sources[0]);
    }

    public Grid Grid { get; }

    /// <summary>In the working system; the job's, unless it is set.</summary>
    public Region? Window { get; set; }

    public override string Source => _data.Source;

    public override long Bytes => _sources.Sum(source => source.Bytes);

    public override string Noun => "cells";

    private CoordinateSystem System =>
        _data.Cover is null ? _sources[0].System
        : _data.IsInDegrees ? CoordinateSystem.LonLat
        : _working;

    public override TargetsData Describe(DesignData[] designs, int side) =>
        new(_data with { Window = Window?.ToBinary() }, null, designs, side, Times);

    // A local projection is known as one only here, and the result's header must say so.
    public override TargetBlocks Open(TargetsData data) => new GridBlocks(data, _sources) { System = System };

    public override MapImage Image(Box bounds)
    {
        Func<Site, Site> toGrid = _working.To(System);
        Func<Site, int> cellAt = _data.Cover is null ? _sources[0].Raster!.CellAt : Grid.CellAt;
        return MapImage.OfCells(
            bounds.Diagonal > 0 ? bounds : bounds.Grow(1),
            site => cellAt(toGrid(site)),
            System.Wkt == _working.Wkt ? Grid.Crop(bounds) : null
        );
    }

    /// <summary>
    /// The longitudes and latitudes of the window, or else of the data. One that nearly goes round the globe goes all the way.
    /// </summary>
    private static Box InDegrees(Workspace workspace)
    {
        IEnumerable<Site> sites =
            workspace.Window?.Rings.SelectMany(ring => ring)
            ?? workspace.Data.Sites.At(workspace.Rows).Select(workspace.Data.System.To(workspace.System));
        Box found = Box.Around([.. sites.Select(workspace.System.To(CoordinateSystem.LonLat))]);
        return found.X.Width > 330 ? found with { X = new(-180, 180) } : found;
    }

    private static Grid GridOf(JobInputs inputs, Covariate first)
    {
        const string Remedy = "Add 'cell' to map on a grid of its own, over the window.";
        Grid own = first.Raster?.Grid
            ?? throw inputs.Error("targets.rasters", $"{first.Data.Path} is a vector file, with no grid. {Remedy}");
        return (long)own.Columns * own.Rows <= Raster.MaxCells
            ? own
            : throw inputs.Error(
                "targets.rasters",
                $"{first.Data.Path} has {own.Columns:N0} by {own.Rows:N0} cells, and a map may have {Raster.MaxCells:N0}. {Remedy}"
            );
    }

    private static void RequireNear(string file, Raster raster, Workspace workspace)
    {
        // A raster of the globe has no useful bounds in a local projection, so it is enough that it holds a corner of the data.
        Func<Site, Site> toRaster = workspace.System.To(raster.System!);
        if (workspace.Bounds.Corners.All(corner => raster.CellAt(toRaster(corner)) < 0))
        {
            workspace.RequireNear(file, Box.Around([.. raster.Grid.Landmarks().Select(raster.System!.To(workspace.System))]));
        }
    }

    private static CellLayout Cover(JobInputs inputs, string key, Box bounds, double size, int most)
    {
        double left = size * Math.Floor(bounds.X.Low / size);
        double top = size * Math.Ceiling(bounds.Y.High / size);
        double columns = Math.Max(1, Math.Ceiling((bounds.X.High - left) / size));
        double rows = Math.Max(1, Math.Ceiling((top - bounds.Y.Low) / size));
        return columns * rows <= most
            ? new(left, top, size, (int)columns, (int)rows)
            : throw inputs.Error(
                $"{key}.cell",
                $"this gives {columns * rows:N0} cells, and the limit is {most:N0}. Use larger cells; the unit is that of the working system."
            );
    }
}
