using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Statistics.Variograms;

/// <summary>A principal component of one structure of a coregionalisation.</summary>
/// <param name="Share">Its share of the structure's variance.</param>
/// <param name="Correlations">With each response at that scale, a √(λ / bᵢᵢ); NaN for a response that has no variance there.</param>
internal sealed record ScaleComponent(double Share, double[] Loadings, double[] Correlations)
{
    /// <summary>The components of a sill, the greatest first. A sill of zero has none.</summary>
    /// <param name="sds">The responses are divided by these, so that their units do not matter.</param>
    public static ScaleComponent[] Of(double[,] sill, double[] sds)
    {
        double[,] scaled = SillMatrix.Of(sds.Length, (a, b) => sill[a, b] / (sds[a] * sds[b]));
        double total = sds.Select((_, a) => scaled[a, a]).Sum();
        ScaleComponent Describe(double variance, double[] loadings) =>
            new(
                variance / total,
                loadings,
                [.. loadings.Select((loading, a) => scaled[a, a] > 0 ? loading * Math.Sqrt(variance / scaled[a, a]) : double.NaN)]
            );
        return total > 0
            ? [.. SillMatrix.Components(scaled).Select(component => Describe(Math.Max(0, component.Variance), component.Loadings))]
            : [];
    }
}
