using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>A coordinate or a covariate, and the equal steps at which residuals are summed against it.</summary>
internal sealed record LurkingVariable(string Name, Func<Site, double> Value, Interval Range, int Steps)
{
    public double this[int step] => Range.Low + Range.Width * step / Steps;
}

/// <summary>Where residuals are summed. The grid is made of whole cells of the quadrature, so that no moiré enters them.</summary>
internal sealed class DiagnosticLayout
{
    private const int MaxSide = 160,
        CovariateSteps = 100;

    public DiagnosticLayout(Trend trend, Quadrature quadrature)
    {
        Grid coarse = quadrature.Grid.Coarsen(MaxSide);
        Grid = coarse with
        {
            Columns = Math.Max(coarse.Columns, GridSmoother.LeastSide),
            Rows = Math.Max(coarse.Rows, GridSmoother.LeastSide),
        };
        Areas = Coverage.Areas(quadrature.Window, Grid);
        Variables =
        [
            new("x", site => site.X, new(coarse.Left, coarse.Left + coarse.Columns * coarse.CellWidth), coarse.Columns),
            new("y", site => site.Y, new(coarse.Top - coarse.Rows * coarse.CellHeight, coarse.Top), coarse.Rows),
            .. trend.Covariates.Select(covariate => new LurkingVariable(
                covariate.Key,
                site => covariate.Value[site],
                Interval.Of(quadrature.Nodes.Select(node => covariate.Value[node])),
                CovariateSteps
            )),
        ];
    }

    public Grid Grid { get; }

    /// <summary>Of the grid's cells, inside the window.</summary>
    public double[] Areas { get; }

    public IReadOnlyList<LurkingVariable> Variables { get; }
}
