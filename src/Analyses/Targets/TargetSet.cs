using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports.Maps;

namespace ActorGeo.Analyses.Targets;

/// <summary>The places to predict at: the rows of a table, or the cells of a grid.</summary>
internal abstract class TargetSet
{
    /// <summary>The candidates, with their covariates. Its rows are the table's rows or the grid's cells, rising.</summary>
    public abstract Frame Frame { get; }

    /// <summary>"points", "cells" or "polygons".</summary>
    public abstract string Noun { get; }

    public static TargetSet Read(JobInputs inputs, TargetsSpec spec, Workspace workspace, Variables covariates) =>
        (spec.File is not null) == (spec.Rasters is { Count: > 0 } || spec.Cell is not null)
            ? throw inputs.Error("targets", "give either 'file', or 'rasters' and/or 'cell'.")
        : spec.File is { } file ? new PointTargets(inputs, file, spec, workspace, covariates)
        : new GridTargets(inputs, spec, workspace, covariates);

    /// <summary>Which place of <see cref="Frame"/> each pixel of a map shows.</summary>
    public abstract MapImage Image();

    /// <summary>A writer that takes a value for each of the layout's quantities, at places in rising order.</summary>
    public abstract ITargetWriter Open(ResultFolder results, ResultLayout layout);
}

internal interface ITargetWriter : IDisposable
{
    /// <param name="place">In <see cref="TargetSet.Frame"/>. A place that is passed over gets an empty result.</param>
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
    /// <summary>
    /// When a column holds the number of a class, from 1: its name, for tables. The arguments are the group and the number.
    /// </summary>
    public (int Column, Func<int, int, string> Name)? Coded { get; init; }

    /// <summary>A key whose texts are numbers, and so are written as numbers.</summary>
    public int? NumericKey { get; init; }

    public int Count => Groups.Length * Columns.Length;

    public string[] BandNames =>
        [.. Groups.SelectMany(group => Columns.Select(column => string.Join('_', Columns.Length > 1 ? [.. group, column] : group)))];
}
