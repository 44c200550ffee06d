using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>The places to predict at, numbered from 0: the rows of a table, or the cells of a grid. They are read in parts.</summary>
internal abstract class TargetSet
{
    /// <summary>A limit on the grids of jobs that hold all their results, low enough to refuse them quickly.</summary>
    public const int MostHeldCells = 25_000_000;

    /// <summary>The file, for messages.</summary>
    public abstract string Source { get; }

    /// <summary>What the coordinator holds while it reads them and writes their results.</summary>
    public abstract long Bytes { get; }

    /// <summary>"points", "cells" or "polygons".</summary>
    public abstract string Noun { get; }

    /// <param name="mostCells">Of a new grid, inside the window or not.</param>
    public static TargetSet Read(
        JobInputs inputs,
        TargetsSpec spec,
        Workspace workspace,
        Variables covariates,
        int mostCells = Raster.MaxCells
    ) =>
        (spec.File is not null) == (spec.Rasters is { Count: > 0 } || spec.Cell is not null)
            ? throw inputs.Error("targets", "give either 'file', or 'rasters' and/or 'cell'.")
        : spec.File is { } file ? new PointTargets(inputs, file, spec, workspace, covariates)
        : new GridTargets(inputs, spec, workspace, covariates, mostCells);

    /// <summary>The places that the job asks for, rising, in parts of bounded size.</summary>
    public abstract IEnumerable<(int[] Places, Frame Frame)> Candidates();

    public abstract Frame Read(int[] places);

    /// <summary>Which place each pixel of a map shows.</summary>
    /// <param name="bounds">Around the candidates.</param>
    public abstract MapImage Image(Box bounds);

    /// <summary>A writer that takes a value for each of the layout's quantities, at places in rising order.</summary>
    public abstract ITargetWriter Open(ResultFolder results, ResultLayout layout);
}

internal interface ITargetWriter : IDisposable
{
    /// <param name="place">One that is passed over gets an empty result.</param>
    void Write(int place, ReadOnlySpan<double> values);

    void Complete();
}

/// <summary>
/// A result with a value for each group and column at each target: in a table a row for each group, in a raster a band for each
/// value.
/// </summary>
/// <param name="Name">The file's name, without its ending.</param>
/// <param name="Keys">The headers of the columns that tell the groups apart.</param>
/// <param name="Groups">For each group, its text in those columns.</param>
internal sealed record ResultLayout(string Name, string[] Keys, string[][] Groups, string[] Columns)
{
    /// <summary>When the first column holds the number of a class, from 1: for each group, the classes' names.</summary>
    public string[][]? Classes { get; init; }

    /// <summary>A key whose texts are numbers, and so are written as numbers.</summary>
    public int? NumericKey { get; init; }

    public int Count => Groups.Length * Columns.Length;

    public string[] BandNames =>
        [.. Groups.SelectMany(group => Columns.Select(column => string.Join('_', Columns.Length > 1 ? [.. group, column] : group)))];

    /// <summary>The class that a value stands for, or null if it is a plain number.</summary>
    public string? ClassOf(int group, int column, double value) => column == 0 && value > 0 ? Classes?[group][(int)value - 1] : null;
}
