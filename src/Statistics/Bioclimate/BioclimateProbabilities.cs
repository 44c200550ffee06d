using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Bioclimate;

/// <summary>The probability of each <see cref="MediterraneanBioclimate"/>, from the joint predictive of Io and Ic.</summary>
/// <param name="io">The scale on which Io is modelled.</param>
internal sealed class BioclimateProbabilities(Transform io, Transform ic)
{
    private static readonly double[] IoFrom = [.. MediterraneanBioclimate.All.Select(one => one.IoFrom).Distinct().Order()];
    private static readonly double[] IcFrom = [.. MediterraneanBioclimate.All.Select(one => one.IcFrom).Distinct().Order()];

    private readonly double[] _ioThresholds = Array.ConvertAll(IoFrom[1..], io.Threshold);
    private readonly double[] _icThresholds = Array.ConvertAll(IcFrom[1..], ic.Threshold);

    /// <param name="covariances">The covariance of the two, in each draw.</param>
    public double[] Of(NormalMixture ombrothermic, NormalMixture continentality, ReadOnlySpan<double> covariances)
    {
        double[] cells = ClassProbabilities.Pairs(new(ombrothermic, _ioThresholds), new(continentality, _icThresholds), covariances);
        return [.. MediterraneanBioclimate.All.Select(one => Math.Min(1, cells.Where((_, cell) => Holds(one, cell)).Sum()))];
    }

    /// <summary>Whether a cell of the table of Io by Ic belongs to a bioclimate.</summary>
    private static bool Holds(MediterraneanBioclimate bioclimate, int cell)
    {
        double io = IoFrom[cell / IcFrom.Length];
        double ic = IcFrom[cell % IcFrom.Length];
        return ic == bioclimate.IcFrom && io >= bioclimate.IoFrom && io < bioclimate.IoTo;
    }
}
