namespace ActorGeo.Statistics.Covariance;

/// <summary>What is added to the diagonal of a correlation matrix that is singular to rounding error.</summary>
internal static class Jitter
{
    /// <summary>Below this, a conditional variance would be mostly the kernel's own error.</summary>
    public const double LeastPivot = 1e-9;

    /// <summary>To be tried in turn.</summary>
    public static ReadOnlySpan<double> Steps => [0, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4];
}
