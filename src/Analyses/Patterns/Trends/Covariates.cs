using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Trends;

/// <summary>Reads covariates onto grids that cover a window, in its system.</summary>
internal static class Covariates
{
    /// <summary>Every worker gets a copy of each covariate.</summary>
    private const int MaxCells = 4_200_000;

    /// <summary>Along the window's longer side, for a distance or an attribute, unless the job gives their size.</summary>
    private const int UsualCells = 512;

    /// <summary>Reads a raster of which the job gives only the path.</summary>
    /// <param name="assumed">The system of a raster that names none.</param>
    public static Surface Read(JobInputs inputs, string key, InputPath file, Plane plane, CoordinateSystem assumed)
    {
        Raster raster = Raster.Read(inputs.Open(file), assumed: assumed, warn: inputs.Warn);
        Func<Site, Site> toRaster = plane.System.To(raster.System!);
        return Tabulate(inputs, key, file, plane, CellsOf(raster, plane), site => raster.At(toRaster(site)));
    }

    /// <summary>Parses trends, and reads the covariates that they use.</summary>
    /// <param name="prefix">Before the keys <c>trend</c> and <c>covariates</c>.</param>
    public static TrendData[] Trends(
        JobInputs inputs,
        string prefix,
        IReadOnlyList<string> trends,
        Dictionary<string, CovariateSpec>? files,
        Plane plane,
        CoordinateSystem assumed,
        bool unusedAllowed = false
    )
    {
        files ??= [];
        Formula[] formulas = [.. trends.Select(trend => Parse(inputs, prefix + "trend", trend))];
        Variable[] terms = [.. formulas.SelectMany(formula => formula.Variables).Where(variable => !variable.IsCoordinate)];
        string[] used = [.. terms.Select(variable => variable.Column).Distinct()];
        if (used.FirstOrDefault(name => !files.ContainsKey(name)) is { } unknown)
        {
            throw inputs.Error(
                prefix + "trend",
                $"'{unknown}' is neither x, y nor a covariate. Add it as in 'covariates: {{{unknown}: {unknown}.tif}}'. "
                    + Spelling.Suggest(unknown, files.Keys, "covariates")
            );
        }

        foreach (string name in files.Keys.Except(used).Where(name => !unusedAllowed || name is "x" or "y"))
        {
            inputs.Forbid(
                $"{prefix}covariates.{name}",
                name is "x" or "y" ? "this name is a coordinate's." : "the trend does not use this covariate."
            );
        }

        var surfaces = new Dictionary<string, SurfaceData>();
        foreach ((string name, CovariateSpec spec) in files)
        {
            string key = $"{prefix}covariates.{name}";
            var covariate = Covariate.Open(inputs, key, spec, new(null, assumed, plane.System));
            if (terms.Any(term => term.Column == name && term.Function is not (null or "factor")))
            {
                covariate.RequireNumbers(name);
            }

            surfaces[name] = Read(inputs, key, spec, covariate, plane);
        }

        return [.. trends.Select(trend => new TrendData(trend, surfaces))];
    }

    private static SurfaceData Read(JobInputs inputs, string key, CovariateSpec spec, Covariate covariate, Plane plane)
    {
        Box bounds = plane.Window.Bounds;
        covariate.WarnIfFar(inputs, bounds);
        double size = spec.Cell ?? bounds.LongerSide / UsualCells;
        Grid cells = covariate.Raster is { } raster ? CellsOf(raster, plane) : new(bounds.X.Low, bounds.Y.High, size, size, 1, 1);
        Func<Site, Site> convert = plane.System.To(covariate.System);
        Func<Site, double> valueAt = covariate.ForOneThread();
        Surface surface = Tabulate(inputs, key, spec.File, plane, cells, site => valueAt(convert(site)));
        return SurfaceData.Of(surface) with { Words = covariate.Words };
    }

    /// <summary>A raster in the working system keeps its own cells; another is sampled at cells of about the same size.</summary>
    private static Grid CellsOf(Raster raster, Plane plane)
    {
        CoordinateSystem system = raster.System!;
        if (system.Wkt == plane.System.Wkt || system.IsPlanar || plane.System.IsPlanar)
        {
            return raster.Grid;
        }

        Box bounds = plane.Window.Bounds;
        double size = Math.Sqrt(bounds.Area * raster.Grid.CellArea / Area([.. bounds.Corners.Select(plane.System.To(system))], system));
        return new(bounds.X.Low, bounds.Y.High, size, size, 1, 1);
    }

    /// <param name="own">Its cells are continued over the window.</param>
    /// <param name="valueAt">A site in the working system.</param>
    private static Surface Tabulate(JobInputs inputs, string key, InputPath file, Plane plane, Grid own, Func<Site, double> valueAt)
    {
        Box bounds = plane.Window.Bounds;

        // A window that ends on a cell's border, to rounding, does not take in the next cell.
        const double Slack = 1e-9;
        double left = own.Left + own.CellWidth * Math.Floor((bounds.X.Low - own.Left) / own.CellWidth + Slack);
        double top = own.Top - own.CellHeight * Math.Floor((own.Top - bounds.Y.High) / own.CellHeight + Slack);
        double columns = Math.Max(1, Math.Ceiling((bounds.X.High - left) / own.CellWidth - Slack));
        double rows = Math.Max(1, Math.Ceiling((top - bounds.Y.Low) / own.CellHeight - Slack));
        if (!(columns * rows <= MaxCells))
        {
            throw inputs.Error(
                key,
                $"the window spans {columns * rows:N0} cells of {file}, and the limit is {MaxCells:N0}. "
                    + "Check its system, or use larger cells: resample a raster, or give a vector file a larger 'cell'."
            );
        }

        Grid grid = own with { Left = left, Top = top, Columns = (int)columns, Rows = (int)rows };
        var surface = new Surface(grid, [.. Enumerable.Range(0, grid.Count).Select(cell => valueAt(grid.Centre(cell)))]);
        double missing =
            Coverage.Areas(plane.Window, grid).Where((_, cell) => double.IsNaN(surface.Values[cell])).Sum() / plane.Window.Area;
        if (missing > 0.5)
        {
            throw inputs.Error(
                key,
                $"{file} has no value in {Display.Percent(missing)} of the window. "
                    + "Check for swapped axes or a wrong system, or shrink the window."
            );
        }

        if (missing > 1e-9)
        {
            inputs.Warnings.Add($"{file} has no value in {Display.Percent(missing)} of the window. No event is expected there.");
        }

        return surface;
    }

    /// <summary>Measures a ring in a system's own units. In longitude and latitude it may lie across the 180° meridian.</summary>
    private static double Area(Site[] ring, CoordinateSystem system)
    {
        if (!system.IsGeographic)
        {
            return Math.Abs(Ring.Area(ring));
        }

        double circle = 360 / system.Definition!.Unit;
        Site NearFirst(Site corner) => new(corner.X - circle * Math.Round((corner.X - ring[0].X) / circle), corner.Y);
        return Math.Abs(Ring.Area([.. ring.Select(NearFirst)]));
    }

    private static Formula Parse(JobInputs inputs, string key, string trend)
    {
        try
        {
            return FormulaParser.ParseTrend(trend);
        }
        catch (FormatException fault)
        {
            throw inputs.Error(key, fault.Message);
        }
    }
}
