using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Statistics;

/// <summary>The sample variogram of one variable over all directions, by Matheron's estimator.</summary>
public sealed class Semivariogram
{
    private readonly VariogramBin[] _bins;
    private readonly double _cutoff;

    /// <summary>Sums the pairs of sites in equal bins of distance, each (low, high]. Pairs at one site are in no bin.</summary>
    /// <param name="sites">At least two.</param>
    /// <param name="values">One for each site. Remove any trend first.</param>
    /// <param name="cutoff">The greatest distance. A third of the sites' diagonal is usual.</param>
    /// <param name="bins">From 1 to 500.</param>
    /// <exception cref="ArgumentException">A number is out of bounds or not finite, or the lists differ in length.</exception>
    public Semivariogram(IReadOnlyList<Location> sites, IReadOnlyList<double> values, double cutoff, int bins)
    {
        Site[] places = Arguments.Sites(sites, 2);
        Arguments.Within(bins, new(1, 500));
        _cutoff = Arguments.Within(cutoff, Arguments.Positive);
        _bins = EmpiricalVariogram.Classical(places, Arguments.Values(values, places.Length), cutoff, bins);
        Bins = [.. _bins.Select(bin => new SemivariogramBin(bin.Pairs, bin.Distance, bin.Gamma))];
    }

    /// <summary>The bins that hold pairs, nearest first.</summary>
    public IReadOnlyList<SemivariogramBin> Bins { get; }

    /// <summary>Fits a nugget, a sill, a range and any shape by least squares, with gstat's weights N / h².</summary>
    /// <param name="family">One of <see cref="VariogramModel.Families"/>.</param>
    /// <returns>The best model whose range is from a thousandth of the cutoff to 30 times it.</returns>
    /// <exception cref="ArgumentException">The family is unknown.</exception>
    /// <exception cref="InvalidOperationException">There are fewer bins than parameters, or the values do not vary.</exception>
    public VariogramModel Fit(string family)
    {
        var template = new CovarianceModel([Structure.Free(StructureFamily.Nugget, 1), Structure.Free(Arguments.Family(family), 1)]);
        if (_bins.Length < template.FreeCount || _bins.All(bin => bin.Gamma == 0))
        {
            throw new InvalidOperationException($"This fit needs {template.FreeCount} bins with pairs, and values that vary.");
        }

        IReadOnlyList<Structure> fitted = new LeastSquaresFit(template, [new(0, 0, null, _bins)], _cutoff, default)
            .Run(LagWeights.ShortLags)
            .Model.Structures;
        return new(family, fitted[1].Sill[0, 0], fitted[1].Range) { Nugget = fitted[0].Sill[0, 0], Shape = fitted[1].Shape };
    }
}
