namespace ActorGeo.Statistics;

/// <summary>The pairs of sites in one class of distance.</summary>
public sealed class SemivariogramBin
{
    internal SemivariogramBin(long pairs, double distance, double semivariance)
    {
        Pairs = pairs;
        Distance = distance;
        Semivariance = semivariance;
    }

    /// <summary>Their number. Each unordered pair counts once.</summary>
    public long Pairs { get; }

    /// <summary>Their mean distance.</summary>
    public double Distance { get; }

    /// <summary>Half the mean squared difference of their values.</summary>
    public double Semivariance { get; }
}
