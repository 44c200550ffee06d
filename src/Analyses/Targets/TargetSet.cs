using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>The places to predict at, as the coordinator has read and checked them: the rows of a table, or the cells of a grid.</summary>
internal abstract class TargetSet
{
    /// <summary>A limit on the grids of jobs whose units hold all the targets, low enough to refuse them quickly.</summary>
    public const int MostHeldCells = 25_000_000;

    /// <summary>The file, for messages.</summary>
    public abstract string Source { get; }

    /// <summary>What a process holds while it reads them.</summary>
    public abstract long Bytes { get; }

    /// <summary>"points", "cells" or "polygons".</summary>
    public abstract string Noun { get; }

    /// <summary>Null if the data has no times, or each target has its own.</summary>
    public TargetTimes? Times { get; protected init; }

    /// <param name="mostCells">Of a new grid, inside the window or not.</param>
    public static TargetSet Read(
        JobInputs inputs,
        TargetsSpec spec,
        Workspace workspace,
        Variables covariates,
        int mostCells = Raster.MaxCells
    )
    {
        if ((spec.File is not null) == (spec.Rasters is { Count: > 0 } || spec.Cell is not null))
        {
            string sampled =
                spec is { File: not null, Rasters: not null } ? " For a raster's values at points, list it under 'covariates'." : "";
            throw inputs.Error("targets", $"give either 'file', or 'rasters' and/or 'cell'.{sampled}");
        }

        inputs.Refuse(("targets.columns", spec is { File: null, Columns: not null }, "only a 'file' of targets has columns. Remove it."));
        return spec.File is { } file
            ? new PointTargets(inputs, file, spec, workspace, covariates)
            : new GridTargets(inputs, spec, workspace, covariates, mostCells);
    }

    /// <summary>The targets as nodes get them.</summary>
    /// <inheritdoc cref="TargetsData"/>
    public abstract TargetsData Describe(DesignData[] designs, int side);

    /// <summary>The coordinator's own reader of that description.</summary>
    public abstract TargetBlocks Open(TargetsData data);

    /// <summary>Which place each pixel of a map shows.</summary>
    /// <param name="bounds">Around the candidates.</param>
    public abstract MapImage Image(Box bounds);
}
