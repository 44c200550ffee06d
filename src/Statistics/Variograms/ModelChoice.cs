using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The models that are compared when none is given, and the rule that picks one.</summary>
internal static class ModelChoice
{
    /// <summary>The best of many models fitted to the same rows can gain about this share by chance alone.</summary>
    private const double ChanceGain = 0.02;

    /// <summary>The non-spatial regression, a nugget with each family, and the commonest families with anisotropy.</summary>
    public static CovarianceModel[] Candidates(int responses, bool unbounded)
    {
        Structure nugget = Structure.Free(StructureFamily.Nugget, responses);
        Structure[] spatial =
        [
            .. StructureFamily
                .All.Where(family => family.Kind == StructureKind.Bounded || (unbounded && family.Kind == StructureKind.Unbounded))
                .Select(family => Structure.Free(family, responses)),
        ];
        IEnumerable<Structure> anisotropic = spatial
            .Where(structure => structure.Family.Name is "exponential" or "spherical" or "matern")
            .Select(structure => structure with { Azimuth = double.NaN, Ratio = double.NaN });
        return [new([nugget]), .. spatial.Concat(anisotropic).Select(structure => new CovarianceModel([nugget, structure]))];
    }

    /// <summary>
    /// For very many observations, which can tell two scales apart: the regression, the commonest families with and without
    /// anisotropy, and a Matérn of free smoothness nested with an exponential.
    /// </summary>
    public static CovarianceModel[] LargeCandidates()
    {
        Structure nugget = Structure.Free(StructureFamily.Nugget, 1);
        static Structure Free(string family) => Structure.Free(StructureFamily.Find(family)!, 1);
        static Structure Anisotropic(Structure structure) => structure with { Azimuth = double.NaN, Ratio = double.NaN };
        Structure[][] spatial =
        [
            [Free("exponential")],
            [Free("spherical")],
            [Free("matern")],
            [Free("matern"), Free("exponential")],
        ];
        return
        [
            new([nugget]),
            .. spatial.SelectMany(structures =>
                new CovarianceModel[] { new([nugget, .. structures]), new([nugget, .. structures.Select(Anisotropic)]) }
            ),
        ];
    }

    /// <summary>The regression; and the separable, metric, product-sum and sum-metric models, with exponential correlations.</summary>
    /// <remarks>
    /// Beside a lasting part, the last has two separable ones: weather is regional and local at once, each at its own pace.
    /// </remarks>
    public static CovarianceModel[] InSpaceAndTime(int responses, Interval durations)
    {
        Structure nugget = Structure.Free(StructureFamily.Nugget, responses);
        Structure lasting = Structure.Free(StructureFamily.Bounded(TimeCorrelation.Exponential), responses);
        Structure separable = lasting with { Time = new(TimeCorrelation.Exponential, double.NaN), Durations = durations };
        Structure metric = lasting with { Speed = double.NaN, Durations = durations };
        Structure shared = separable with { Family = StructureFamily.Constant, Range = 1 };
        Structure[][] models =
        [
            [],
            [separable],
            [metric],
            [lasting, shared, separable],
            [lasting, shared, metric],
            [lasting, separable, separable],
        ];
        return Array.ConvertAll(models, structures => new CovarianceModel([nugget, .. structures]));
    }

    /// <summary>Whether a model is valid on the sphere, and has no direction.</summary>
    public static bool SuitsSphere(CovarianceModel model) => !model.IsAnisotropic && model.Structures.All(s => s.Family.Name != "circular");

    /// <summary>
    /// Schwarz's criterion, deviance + k c log(n / c), where c inflates the gain of each of k parameters. Leaving out single rows of dense
    /// data would judge only the shortest distances; the likelihood judges all.
    /// </summary>
    /// <param name="weight">The <see cref="Vecchia.TermWeights.Inflation"/> of the terms behind the deviances.</param>
    public static int ByLikelihood(IReadOnlyList<int> parameters, IReadOnlyList<double> deviances, int observations, double weight) =>
        Enumerable.Range(0, deviances.Count).MinBy(m => deviances[m] + parameters[m] * weight * Math.Log(observations / weight));

    /// <summary>
    /// The one-standard-error rule: of the models whose mean loss is within a standard error of the least, the one with the fewest
    /// parameters, and of those the best. The standard error is that of the paired differences, but at least 2% of the loss.
    /// </summary>
    /// <param name="losses">For each model, its loss at each point that was left out.</param>
    public static (int Chosen, int Best) Choose(IReadOnlyList<int> parameters, IReadOnlyList<double[]> losses)
    {
        int[] ranked = [.. Enumerable.Range(0, losses.Count).OrderBy(m => losses[m].Average())];
        int best = ranked[0];
        bool IsAsGood(int m)
        {
            double[] excess = [.. losses[m].Zip(losses[best], (own, least) => own - least)];
            double standardError = Math.Sqrt(ArrayStatistics.Variance(excess) / excess.Length);
            double margin = Math.Max(standardError, ChanceGain * losses[best].Average());

            // One point has no standard error, and then no model is ruled out.
            return !(excess.Average() > margin);
        }

        return (ranked.Where(IsAsGood).MinBy(m => parameters[m]), best);
    }
}
