using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Bioclimate;

/// <summary>The probability of each <see cref="MediterraneanBioclimate"/>, from the joint predictive of Io and Ic.</summary>
/// <param name="io">The scale on which Io is modelled.</param>
internal sealed class BioclimateProbabilities(Transform io, Transform ic)
{
    private static readonly double[] IoFrom = [.. MediterraneanBioclimate.All.Select(one => one.IoFrom).Distinct().Order()],
        IcFrom = [.. MediterraneanBioclimate.All.Select(one => one.IcFrom).Distinct().Order()];

    private readonly double[] _ioThresholds = Array.ConvertAll(IoFrom[1..], io.Threshold),
        _icThresholds = Array.ConvertAll(IcFrom[1..], ic.Threshold);

    /// <param name="covariances">Of the two, in each draw.</param>
    public double[] Of(NormalMixture ombrothermic, NormalMixture continentality, ReadOnlySpan<double> covariances)
    {
        double[] cells = ClassProbabilities.Pairs(new(ombrothermic, _ioThresholds), new(continentality, _icThresholds), covariances);
        return
        [
            .. MediterraneanBioclimate.All.Select(one =>
                Math.Min(
                    1,
                    cells
                        .Where(
                            (_, i) =>
                                IcFrom[i % IcFrom.Length] == one.IcFrom
                                && IoFrom[i / IcFrom.Length] is var from
                                && from >= one.IoFrom
                                && from < one.IoTo
                        )
                        .Sum()
                )
            ),
        ];
    }
}
