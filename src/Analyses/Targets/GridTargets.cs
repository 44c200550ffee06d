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
    private const int PartCells = 1 << 12;

    private readonly Grid _grid;
    private readonly CoordinateSystem _system,
        _working;
    private readonly Func<Site, Site> _toWorking;
    private readonly Func<Site, int> _cellAt;
    private readonly Region? _window;
    private readonly Variables _covariates;
    private readonly Dictionary<string, (Raster Raster, Func<Site, Site>? FromGrid)> _sources;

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
        Raster Open(InputPath file) => Raster.Read(inputs.Open(file), declared, workspace.Data.System, inputs.Warn);
        (string Name, InputPath File, Raster Raster)[] rasters =
        [
            .. (spec.Rasters ?? []).Select(named => (named.Key, named.Value, Open(named.Value))),
        ];
        foreach ((_, InputPath file, Raster raster) in rasters)
        {
            RequireNear(file, raster, workspace);
        }

        _working = workspace.System;
        if (spec.Cell is double size)
        {
            _grid = Cover(inputs, key, workspace.Window?.Bounds ?? extent ?? workspace.Bounds, size, mostCells);
            _system = _working;
            _cellAt = _grid.CellAt;
        }
        else
        {
            Raster first = rasters[0].Raster;
            _grid = first.Grid;
            _system = first.System!;
            _cellAt = first.CellAt;
        }

        (_toWorking, _window, _covariates) = (_system.To(_working), workspace.Window, covariates);
        (Raster, Func<Site, Site>?) Find(string name)
        {
            Raster raster = rasters.FirstOrDefault(named => named.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Raster
                ?? throw inputs.Error(
                    "targets",
                    $"a formula needs '{name}' at every cell. Add it as in 'rasters: {{{name}: {name}.tif}}'."
                        + (rasters.Length > 0 ? $" The rasters are: {Spelling.List([.. rasters.Select(named => named.Name)])}." : "")
                );
            return (raster, raster.Grid == _grid && raster.System!.Wkt == _system.Wkt ? null : _system.To(raster.System!));
        }

        _sources = covariates.Numbers.Union(covariates.Factors).ToDictionary(name => name, Find);
        Source = rasters.Length > 0 ? $"{string.Join(" and ", rasters.Select(named => named.File))} (a row for each cell)" : "the grid";
        long rasterBytes = rasters.Sum(named => named.Raster.Bytes + 2L * inputs.Open(named.File).Bytes.Length);
        Bytes = rasterBytes + Math.Min(100_000_000, 400L * _grid.Count);
    }

    public override string Source { get; }

    public override long Bytes { get; }

    public override string Noun => "cells";

    public override IEnumerable<(int[] Places, Frame Frame)> Candidates()
    {
        (Box? bounds, Region? outline) = (_window?.Bounds, _window is null || IsRectangle(_window) ? null : _window);
        for (int first = 0; first < _grid.Count; first += PartCells)
        {
            (int[] cells, Site[] centres) = Inside(first, Math.Min(PartCells, _grid.Count - first), bounds, outline);
            yield return (cells, Read(cells, centres));
        }
    }

    public override Frame Read(int[] places) => Read(places, Array.ConvertAll(places, cell => _toWorking(_grid.Centre(cell))));

    public override MapImage Image(Box bounds)
    {
        Func<Site, Site> toGrid = _working.To(_system);
        return MapImage.OfCells(
            bounds.Diagonal > 0 ? bounds : bounds.Grow(1),
            site => _cellAt(toGrid(site)),
            _system.Wkt == _working.Wkt ? _grid.Crop(bounds) : null
        );
    }

    public override ITargetWriter Open(ResultFolder results, ResultLayout layout)
    {
        // QGIS loads the style that has a raster's own name.
        foreach ((int group, string[] classes) in (layout.Classes ?? []).Index())
        {
            File.WriteAllText(
                results.Claim($"{layout.Name}{(group > 0 ? $"_{group + 1}" : "")}.qml"),
                QgisStyle.Of(1 + group * layout.Columns.Length, classes)
            );
        }

        return new Writer(results.GeoTiff($"{layout.Name}.tif", _grid, _system, layout.BandNames));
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

    private static Grid Cover(JobInputs inputs, string key, Box bounds, double size, int most)
    {
        double left = size * Math.Floor(bounds.X.Low / size),
            top = size * Math.Ceiling(bounds.Y.High / size);
        double columns = Math.Max(1, Math.Ceiling((bounds.X.High - left) / size)),
            rows = Math.Max(1, Math.Ceiling((top - bounds.Y.Low) / size));
        return columns * rows <= most
            ? new Grid(left, top, size, size, (int)columns, (int)rows)
            : throw inputs.Error(
                $"{key}.cell",
                $"this gives {columns * rows:N0} cells, and the limit is {most:N0}. Use larger cells; the unit is that of the working system."
            );
    }

    /// <summary>Whether a window is just its bounds: one ring, each of whose edges runs along a side.</summary>
    private static bool IsRectangle(Region window) =>
        (window.Rings, window.Bounds) is ([Site[] ring], var (x, y))
        && ring.Zip(ring.Skip(1), (a, b) =>
                (a.X == b.X && (a.X == x.Low || a.X == x.High)) || (a.Y == b.Y && (a.Y == y.Low || a.Y == y.High))
            )
            .All(along => along);

    private Frame Read(int[] cells, Site[] centres)
    {
        double[] Sample(string name)
        {
            (Raster raster, Func<Site, Site>? convert) = _sources[name];
            return Array.ConvertAll(cells, cell => convert is null ? raster[cell] : raster.At(convert(_grid.Centre(cell))));
        }

        return new Frame(
            Source,
            cells,
            centres,
            _covariates.Numbers.ToDictionary(name => name, Sample),
            _covariates.Factors.ToDictionary(name => name, name => Sample(name).Select(Variables.Level).ToArray())
        );
    }

    [MethodImpl(Simd.Hot)]
    private (int[] Cells, Site[] Centres) Inside(int first, int length, Box? bounds, Region? outline)
    {
        (int[] cells, Site[] centres, int count) = (new int[length], new Site[length], 0);
        for (int cell = first; cell < first + length; cell++)
        {
            Site centre = _toWorking(_grid.Centre(cell));
            (cells[count], centres[count]) = (cell, centre);
            count += centre.IsFinite && bounds?.Contains(centre) != false && outline?.Contains(centre) != false ? 1 : 0;
        }

        Array.Resize(ref cells, count);
        Array.Resize(ref centres, count);
        return (cells, centres);
    }

    private sealed class Writer(GeoTiffWriter tiff) : ITargetWriter
    {
        public void Write(int place, ReadOnlySpan<double> values) => tiff.Write(place, values);

        public void Complete() => tiff.Complete();

        public void Dispose() => tiff.Dispose();
    }
}
