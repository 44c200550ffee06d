using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>The cells whose centres are in the window: on the first raster's grid, or on a new one when a cell size is given.</summary>
internal sealed class GridTargets : TargetSet
{
    private readonly Raster[] _rasters;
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
        CoordinateSystem? declared = inputs.System("targets.crs", spec.Crs);
        Dictionary<string, InputPath> files = spec.Rasters ?? [];
        _working = workspace.System;
        Window = workspace.Window;
        _rasters = [.. files.Values.Select(file => Raster.Read(inputs.Open(file), declared, workspace.Data.System, inputs.Warn))];
        foreach ((InputPath file, Raster raster) in files.Values.Zip(_rasters))
        {
            RequireNear(file, raster, workspace);
        }

        if (covariates.Numbers.Union(covariates.Factors).Except(files.Keys, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } name)
        {
            throw inputs.Error(
                "targets",
                $"a formula needs '{name}' at every cell. Add it as in 'rasters: {{{name}: {name}.tif}}'."
                    + (files.Count > 0 ? $" The rasters are: {Spelling.List(files.Keys)}." : "")
            );
        }

        if (spec.Cell is null && _rasters[0].Grid is var own && (long)own.Columns * own.Rows > Raster.MaxCells)
        {
            throw inputs.Error(
                "targets.rasters",
                $"{files.Values.First()} has {own.Columns:N0} by {own.Rows:N0} cells, and a map may have {Raster.MaxCells:N0}. "
                    + "Add 'cell' to map on a grid of its own, over the window."
            );
        }

        RasterData Sent(string covariate, InputPath file) =>
            new(covariate, file.Path, inputs.Files.Of(file).ToDictionary(one => one.Key, one => (one.Value.Hash, one.Value.Length)));
        _data = new GridData(
            files.Count > 0 ? $"{string.Join(" and ", files.Values)} (a row for each cell)" : "the grid",
            spec.Cell is double size ? Cover(inputs, key, workspace.Window?.Bounds ?? extent ?? workspace.Bounds, size, mostCells) : null,
            [.. files.Select(file => Sent(file.Key, file.Value))],
            _working.Code,
            declared?.Code,
            workspace.Data.System.Code,
            null,
            [.. covariates.Numbers],
            [.. covariates.Factors]
        );
        Grid = _data.Cover?.ToGrid() ?? _rasters[0].Grid;
    }

    public Grid Grid { get; }

    /// <summary>In the working system; the job's, unless it is set.</summary>
    public Region? Window { get; set; }

    public override string Source => _data.Source;

    public override long Bytes => _rasters.Sum(raster => raster.Bytes);

    public override string Noun => "cells";

    private CoordinateSystem System => _data.Cover is null ? _rasters[0].System! : _working;

    public override TargetsData Describe(DesignData[] designs, int side) =>
        new(_data with { Window = Window?.ToBinary() }, null, designs, side);

    // A local projection is known as one only here, and the result's header must say so.
    public override TargetBlocks Open(TargetsData data) => new GridBlocks(data, _rasters) { System = System };

    public override MapImage Image(Box bounds)
    {
        Func<Site, Site> toGrid = _working.To(System);
        Func<Site, int> cellAt = _data.Cover is null ? _rasters[0].CellAt : Grid.CellAt;
        return MapImage.OfCells(
            bounds.Diagonal > 0 ? bounds : bounds.Grow(1),
            site => cellAt(toGrid(site)),
            System.Wkt == _working.Wkt ? Grid.Crop(bounds) : null
        );
    }

    private static void RequireNear(InputPath file, Raster raster, Workspace workspace)
    {
        // A raster of the globe has no useful bounds in a local projection, so it is enough that it holds a corner of the data.
        Func<Site, Site> toRaster = workspace.System.To(raster.System!);
        if (workspace.Bounds.Corners.All(corner => raster.CellAt(toRaster(corner)) < 0))
        {
            workspace.RequireNear(file.Path, Box.Around([.. raster.Grid.Landmarks().Select(raster.System!.To(workspace.System))]));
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
