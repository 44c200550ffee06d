using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Trends;

[MessagePackObject]
internal sealed record TrendData([property: Key(0)] string Formula, [property: Key(1)] Dictionary<string, SurfaceData> Covariates);

/// <summary>A formula's right side over a window. Its columns are centred and scaled, so that fits stay well conditioned.</summary>
/// <remarks>
/// A place that lacks any of the job's covariates has no value, so that the job's trends are compared on the same places.
/// </remarks>
internal sealed class Trend
{
    private const int FirstSide = 128,
        MaxSide = 2048;
    private const double MaxNodes = 1_100_000,
        MaxEntries = 20_000_000;

    private readonly Window _window;
    private readonly Formula _formula;
    private readonly Design _design;
    private readonly double[] _means,
        _spreads;

    /// <exception cref="InputException">
    /// Its terms cannot be told apart in the window, or a function of a covariate has no value.
    /// </exception>
    public Trend(TrendData data, Window window)
    {
        (Data, _window, _formula) = (data, window, FormulaParser.ParseTrend(data.Formula));
        Covariates = data.Covariates.ToDictionary(covariate => covariate.Key, covariate => covariate.Value.ToSurface());
        Grid grid = Covariates.Count == 0 ? Over(FirstSide / 2) : Finest.Coarsen(MaxSide / 4);
        while (grid.Count < 1024)
        {
            grid = grid.Refine();
        }

        Frame sample = Sample([
            .. Coverage.Of(window, grid).Index().Where(cell => cell.Item > 0).Select(cell => grid.Centre(cell.Index)).Where(HasCovariates),
        ]);
        _design =
            sample.Count > 0
                ? new Design(_formula, sample)
                : throw new InputException("No place in the window has every covariate. Check the rasters and their systems.");
        double[][] columns = _design.Columns(sample);
        _means = [0, .. columns.Skip(1).Select(column => column.Average())];
        _spreads = [1, .. columns.Skip(1).Select(column => column.PopulationStandardDeviation())];
        int constant = Enumerable.Range(0, columns.Length).FirstOrDefault(k => !(_spreads[k] > 1e-12 * Math.Abs(_means[k])));
        if ((constant > 0 ? constant : new OrthonormalBasis(Standardise(columns)).FirstDependent) is int dependent)
        {
            throw new InputException(
                $"In the trend '{data.Formula}', the term {Names[dependent]} is constant in the window, or a combination of those before it. Remove it."
            );
        }
    }

    public TrendData Data { get; }

    public IReadOnlyDictionary<string, Surface> Covariates { get; }

    public IReadOnlyList<string> Names => _design.Names;

    public IEnumerable<string> Factors =>
        _formula
            .Variables.Where(variable => !variable.IsCoordinate && (variable.Function == "factor" || WordsOf(variable.Column) is not null))
            .Select(variable => variable.Column)
            .Distinct();

    private Grid Finest => Covariates.Values.MinBy(covariate => covariate.Grid.CellArea)!.Grid;

    public bool HasCovariates(Site site) => Covariates.Values.All(covariate => !double.IsNaN(covariate[site]));

    /// <summary>Drops and lists the events at which the trend has no value.</summary>
    public void DropUncovered(EventData data)
    {
        if (Covariates.Count > 0)
        {
            int[] complete = Quadrature.Complete(Columns(data.Events.Sites));
            data.Keep(i => Array.BinarySearch(complete, i) >= 0, "without a covariate", "Check the rasters and their systems.");
        }
    }

    /// <inheritdoc cref="TrendColumns"/>
    public double[][] Columns(Site[] sites)
    {
        double[][] columns = Standardise(_design.Columns(Sample(sites)));
        for (int i = 0; Covariates.Count > 0 && i < sites.Length; i++)
        {
            columns[0][i] = HasCovariates(sites[i]) ? 1 : double.NaN;
        }

        return columns;
    }

    /// <summary>Turns the leading coefficients into those of the terms as the user wrote them; any others stay as they are.</summary>
    public double[] InUserUnits(double[] coefficients)
    {
        double[] raw = [.. _spreads.Select((spread, k) => coefficients[k] / spread)];
        raw[0] -= Vectors.Dot(raw, _means);
        return
        [
            .. _design.InUserUnits([.. raw.Select(double[] (value) => [value])]).Select(values => values[0]),
            .. coefficients[raw.Length..],
        ];
    }

    /// <summary>The inverse of <see cref="InUserUnits"/>, which is linear and triangular.</summary>
    public double[] FromUserUnits(double[] coefficients)
    {
        double[] rest = [.. coefficients],
            own = new double[rest.Length];
        for (int k = rest.Length - 1; k >= 0; k--)
        {
            double[] column = InUserUnits([.. own.Select((_, j) => j == k ? 1.0 : 0)]);
            Vectors.AddScaled(rest, -(own[k] = rest[k] / column[k]), column);
        }

        return own;
    }

    /// <summary>Ever finer grids for a quadrature. With covariates, they follow the cells of the finest raster.</summary>
    /// <param name="side">If given, only the grid with this many cells along the longer side.</param>
    /// <param name="columns">Of the design, beside the trend's, times the number of types.</param>
    public IReadOnlyList<Grid> Grids(int? side = null, int columns = 0)
    {
        double most = Math.Min(MaxNodes, MaxEntries / (Names.Count + columns)) * Math.Min(4, _window.Bounds.Area / _window.Area);
        Grid grid = side is not null || Covariates.Count == 0 ? Over(side ?? FirstSide) : Finest;
        while (side is null && (grid.Count > most || grid.Count < FirstSide * FirstSide / 8))
        {
            grid = grid.Count > most ? grid.Coarsen((Math.Max(grid.Columns, grid.Rows) + 1) / 2) : grid.Refine();
        }

        List<Grid> grids = [grid];
        while (side is null && 4.0 * grids[^1].Count <= most)
        {
            grids.Add(grids[^1].Refine());
        }

        return grids;
    }

    private Grid Over(int side) => Grid.Over(_window.Bounds, _window.Bounds.LongerSide / side, GridSmoother.LeastSide, MaxSide);

    private string[]? WordsOf(string covariate) => Data.Covariates[covariate].Words;

    private Frame Sample(Site[] sites)
    {
        double[] At(string name) => Array.ConvertAll(sites, site => Covariates[name][site]);
        return new Frame(
            "The covariates (a row for each place in the window)",
            [.. Enumerable.Range(0, sites.Length)],
            sites,
            _formula
                .Variables.Where(variable => !variable.IsCoordinate && WordsOf(variable.Column) is null)
                .Select(variable => variable.Column)
                .Distinct()
                .ToDictionary(name => name, At),
            Factors.ToDictionary(name => name, name => Variables.Levels(At(name), WordsOf(name)))
        );
    }

    private double[][] Standardise(double[][] columns) =>
        [
            .. columns.Select(
                (column, k) =>
                {
                    double[] scaled = new double[column.Length];
                    Array.Fill(scaled, -_means[k] / _spreads[k]);
                    Vectors.AddScaled(scaled, 1 / _spreads[k], column);
                    return scaled;
                }
            ),
        ];
}
