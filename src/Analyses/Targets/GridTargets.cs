using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

/// <summary>The cells whose centres are in the window: on the first raster's grid, or on a new one when a cell size is given.</summary>
/// <remarks>Each raster gives a cell the value at its centre, whatever that raster's own grid and system.</remarks>
internal sealed class GridTargets : TargetSet
{
    private readonly Grid _grid;
    private readonly CoordinateSystem _system,
        _working;

    /// <param name="key">Where the job gives the cell size.</param>
    /// <param name="extent">What a new grid covers without a window, if not the data.</param>
    public GridTargets(
        JobInputs inputs,
        TargetsSpec spec,
        Workspace workspace,
        Variables covariates,
        string key = "targets",
        Box? extent = null
    )
    {
        CoordinateSystem? declared = inputs.System("targets.crs", spec.Crs);
        (string Name, InputPath File, Raster Raster)[] rasters =
        [
            .. (spec.Rasters ?? []).Select(named =>
                (named.Key, named.Value, GeoTiffReader.Read(named.Value.Path, inputs.Read(named.Value), declared))
            ),
        ];
        CoordinateSystem SystemOf(Raster raster) => raster.System ?? workspace.Data.System;
        foreach ((_, InputPath file, Raster raster) in rasters)
        {
            Func<Site, Site> convert = SystemOf(raster).To(workspace.System);
            workspace.RequireNear(file.Path, Box.Around([.. raster.Grid.Landmarks().Select(convert)]));
        }

        _working = workspace.System;
        (_grid, _system) = spec.Cell is double size
            ? (Cover(inputs, key, workspace.Window?.Bounds ?? extent ?? workspace.Bounds, size), _working)
            : (rasters[0].Raster.Grid, SystemOf(rasters[0].Raster));
        Func<Site, Site> toWorking = _system.To(_working);
        (int[] cells, Site[] centres) = Inside(workspace.Window, toWorking);
        double[] Sample(string name)
        {
            Raster raster = rasters.FirstOrDefault(named => named.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Raster
                ?? throw inputs.Error(
                    "targets",
                    $"a formula needs '{name}' at every cell. Add it as in 'rasters: {{{name}: {name}.tif}}'."
                        + (rasters.Length > 0 ? $" The rasters are: {Spelling.List([.. rasters.Select(named => named.Name)])}." : "")
                );
            Func<Site, Site> toRaster = _system.To(SystemOf(raster));
            return [.. cells.Select(cell => raster.At(toRaster(_grid.Centre(cell))))];
        }

        Frame = new Frame(
            rasters.Length > 0 ? $"{string.Join(" and ", rasters.Select(named => named.File))} (a row for each cell)" : "the grid",
            cells,
            centres,
            covariates.Numbers.ToDictionary(name => name, Sample),
            covariates.Factors.ToDictionary(name => name, name => Sample(name).Select(Variables.Level).ToArray())
        );
    }

    public override Frame Frame { get; }

    public override string Noun => "cells";

    public override MapImage Image()
    {
        Func<Site, Site> toGrid = _working.To(_system);
        Box bounds = Box.Around(Frame.Sites);
        return MapImage.OfCells(
            bounds.Diagonal > 0 ? bounds : bounds.Grow(1),
            site => Math.Max(-1, Array.BinarySearch(Frame.Rows, _grid.CellAt(toGrid(site)))),
            _system.Wkt == _working.Wkt ? _grid.Crop(bounds) : null
        );
    }

    public override ITargetWriter Open(ResultFolder results, ResultLayout layout) =>
        new Writer(new GeoTiffWriter(results.Claim($"{layout.Name}.tif"), _grid, _system, layout.BandNames), Frame.Rows);

    private static Grid Cover(JobInputs inputs, string key, Box bounds, double size)
    {
        double left = size * Math.Floor(bounds.X.Low / size),
            top = size * Math.Ceiling(bounds.Y.High / size);
        double columns = Math.Max(1, Math.Ceiling((bounds.X.High - left) / size)),
            rows = Math.Max(1, Math.Ceiling((top - bounds.Y.Low) / size));
        return columns * rows <= Raster.MaxCells
            ? new Grid(left, top, size, size, (int)columns, (int)rows)
            : throw inputs.Error(
                $"{key}.cell",
                $"this gives {columns * rows:N0} cells, and the limit is {Raster.MaxCells:N0}. Use larger cells; the unit is that of the working system."
            );
    }

    /// <summary>Whether a window is just its bounds: one ring, each of whose edges runs along a side.</summary>
    private static bool IsRectangle(Region window) =>
        (window.Rings, window.Bounds) is ([Site[] ring], var (x, y))
        && ring.Zip(ring.Skip(1), (a, b) =>
                (a.X == b.X && (a.X == x.Low || a.X == x.High)) || (a.Y == b.Y && (a.Y == y.Low || a.Y == y.High))
            )
            .All(along => along);

    [MethodImpl(Simd.Hot)]
    private (int[] Cells, Site[] Centres) Inside(Region? window, Func<Site, Site> toWorking)
    {
        (Box? bounds, Region? outline) = (window?.Bounds, window is null || IsRectangle(window) ? null : window);
        (int[] cells, Site[] centres, int count) = (new int[_grid.Count], new Site[_grid.Count], 0);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            Site centre = toWorking(_grid.Centre(cell));
            (cells[count], centres[count]) = (cell, centre);
            count += bounds?.Contains(centre) != false && outline?.Contains(centre) != false ? 1 : 0;
        }

        Array.Resize(ref cells, count);
        Array.Resize(ref centres, count);
        return (cells, centres);
    }

    private sealed class Writer(GeoTiffWriter tiff, int[] cells) : ITargetWriter
    {
        public void Write(int place, ReadOnlySpan<double> values) => tiff.Write(cells[place], values);

        public void Complete() => tiff.Complete();

        public void Dispose() => tiff.Dispose();
    }
}
