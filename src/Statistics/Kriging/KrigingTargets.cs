using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Kriging;

/// <summary>What is predicted at a target.</summary>
internal enum Quantity
{
    /// <summary>The value at a point: with the nugget, without measurement error, and so exact at a data site.</summary>
    Value,

    /// <summary>A further observation, with white noise of its own.</summary>
    Observation,

    /// <summary>The average over a support, in which white noise cancels.</summary>
    Average,
}

/// <param name="Design">For each response, the columns of its trend.</param>
internal sealed record KrigingTargets(Site[] Sites, double[][][] Design, Quantity Quantity)
{
    /// <summary>The targets' supports: one that all share, or one for each.</summary>
    public BlockSupport[] Supports { get; init; } = [BlockSupport.Point];

    public int Count => Sites.Length;

    /// <summary>Further observations of one response whose mean is known.</summary>
    public static KrigingTargets WithoutTrend(Site[] sites) => new(sites, [Array.Empty<double[]>()], Quantity.Observation);

    public BlockSupport SupportOf(int target) => Supports[Supports.Length == 1 ? 0 : target];

    public KrigingTargets Subset(int[] places) =>
        new(Sites.At(places), [.. Design.Select(columns => columns.Select(column => column.At(places)).ToArray())], Quantity)
        {
            Supports = Supports.Length == 1 ? Supports : Supports.At(places),
        };

    /// <summary>The variance of a response's quantity before any data is seen, for each of <see cref="Supports"/>.</summary>
    public double[] PriorVariances(CovarianceFunction covariance, int a) =>
        Quantity switch
        {
            Quantity.Value => [1 - covariance.Error[a, a]],
            Quantity.Observation => [1],
            _ => [.. Supports.Select(support => support.Variance(covariance, a))],
        };
}
