using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Patterns.Fitting;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>The parameters of a <see cref="ClusterModel"/>.</summary>
[MessagePackObject]
internal sealed record ClusterFit([property: Key(0)] double Strength, [property: Key(1)] double Scale);

/// <summary>The residuals' totals over the window.</summary>
[MessagePackObject]
internal sealed record ResidualTotals([property: Key(0)] double Raw, [property: Key(1)] double Pearson, [property: Key(2)] double Inverse);

/// <summary>An event that a fit used, with its conditional intensity.</summary>
[MessagePackObject]
internal readonly record struct FittedEvent([property: Key(0)] double X, [property: Key(1)] double Y, [property: Key(2)] double Intensity);

/// <summary>A fit and its diagnostics: of the events, or of one pattern simulated from their model.</summary>
/// <remarks>Where a round is cut into parts, all but the first give only their term of K.</remarks>
/// <param name="K">The inhomogeneous K, under the fitted trend.</param>
[MessagePackObject]
internal sealed record Round([property: Key(0)] double[] K)
{
    /// <summary>Empty if the fit did not converge.</summary>
    [Key(1)]
    public double[] Coefficients { get; init; } = [];

    /// <summary>The number of events.</summary>
    [Key(2)]
    public double Events { get; init; }

    /// <summary>The logarithm of that number over the integral of the trend.</summary>
    [Key(3)]
    public double Level { get; init; }

    /// <summary>Null unless the model has clusters.</summary>
    [Key(4)]
    public ClusterFit? Cluster { get; init; }

    /// <summary>Guan's discrepancy at each radius.</summary>
    [Key(5)]
    public double[] Guan { get; init; } = [];

    /// <summary>What <see cref="Occupancy.Count"/> gives.</summary>
    [Key(6)]
    public double[] Cells { get; init; } = [];

    /// <summary>A curve for each <see cref="LurkingVariable"/>.</summary>
    [Key(7)]
    public double[][] Lurking { get; init; } = [];

    /// <summary>Null for a simulation.</summary>
    [Key(8)]
    public ResidualTotals? Totals { get; init; }

    /// <summary>The smoothed raw residuals, on the diagnostics' grid; empty for a simulation.</summary>
    [Key(9)]
    public double[] Smoothed { get; init; } = [];

    /// <summary>Empty for a simulation.</summary>
    [Key(10)]
    public FittedEvent[] Marks { get; init; } = [];

    public static Round Add(Round sum, Round part) => sum with { K = Replicates.Add(sum.K, part.K) };
}
