using ActorGeo.Statistics.Latent.Distributions;

namespace ActorGeo.Statistics.Latent;

/// <summary>
/// For each row, a normal observation of η that stands for its likelihood. They shape the proposals, and never the target.
/// </summary>
/// <param name="Precisions">In units of the inverse of <see cref="ResponseDistribution.Spread"/>.</param>
internal sealed record PseudoData(double[] Values, double[] Precisions)
{
    /// <summary>A row that says nothing of η still gets this much, so that its variance is finite.</summary>
    private const double LeastPrecision = 1e-6;

    /// <summary>The sums that <see cref="Add"/> keeps for a row: of η, of ℓ′ and of −ℓ″.</summary>
    public const int SumsPerRow = 3;

    /// <summary>Laplace's approximation at one η.</summary>
    public static PseudoData At(LatentModel model, double[] eta, Nuisance nuisance)
    {
        double[] sums = new double[SumsPerRow * model.Count];
        Add(model, eta, nuisance, sums);
        return FromSums(sums, 1);
    }

    public static void Add(LatentModel model, double[] eta, Nuisance nuisance, double[] sums)
    {
        for (int i = 0; i < model.Count; i++)
        {
            LogLikelihood here = model.Distribution.At(model.Data[i], eta[i], nuisance);
            double spread = model.Distribution.Spread(model.Data[i], nuisance);
            sums[SumsPerRow * i] += eta[i];
            sums[SumsPerRow * i + 1] += spread * here.Slope;
            sums[SumsPerRow * i + 2] += spread * here.Curvature;
        }
    }

    /// <summary>The precision is the mean of −ℓ″, and the value is the mean η plus the mean ℓ′ over that.</summary>
    /// <remarks>
    /// Over posterior draws this is the variational approximation of Opper and Archambeau (2009), which has not Laplace's bias.
    /// </remarks>
    public static PseudoData FromSums(double[] sums, int draws)
    {
        int count = sums.Length / SumsPerRow;
        var pseudo = new PseudoData(new double[count], new double[count]);
        for (int i = 0; i < count; i++)
        {
            pseudo.Precisions[i] = Math.Max(sums[SumsPerRow * i + 2] / draws, LeastPrecision);
            pseudo.Values[i] = (sums[SumsPerRow * i] + sums[SumsPerRow * i + 1] / pseudo.Precisions[i]) / draws;
        }

        return pseudo;
    }
}
