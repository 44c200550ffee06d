using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Independence proposals, scored. They depend on no chain's state, so many threads can score them.</summary>
/// <param name="Positions">Row by row.</param>
/// <param name="LogTargets">The log posterior, less the log density with which ξ² was proposed; −∞ where the posterior is zero.</param>
/// <param name="Values">Each as a whole draw of each response in turn, laid out as <see cref="Draws"/> are.</param>
internal sealed record Candidates(double[] Positions, double[] LogTargets, double[] Values)
{
    /// <summary>
    /// Draws and scores the candidates of some numbers. Each has its own stream, so none depends on how they are shared out.
    /// </summary>
    /// <param name="likelihoods">Of one response, or of those that share their correlation.</param>
    public static Candidates Score(
        IReadOnlyList<IntegratedLikelihood> likelihoods,
        MixtureProposal proposal,
        RandomStream random,
        (int First, int Count) numbers,
        CancellationToken cancellation
    )
    {
        var density = new SharedDensity(likelihoods, cancellation);
        SpatialModel[] models = [.. likelihoods.Select(likelihood => likelihood.Model)];
        int dimension = SharedDensity.Dimension(models);
        int width = models.Sum(Draws.Width);
        var scored = new Candidates(new double[numbers.Count * dimension], new double[numbers.Count], new double[numbers.Count * width]);
        PosteriorDensity.Place?[]? places = null;
        for (int i = 0; i < numbers.Count; i++)
        {
            RandomStream own = random.Split(numbers.First + i);
            double[] position = new double[dimension];
            proposal.Draw(own, position);
            position.CopyTo(scored.Positions, i * dimension);
            places = dimension == 0 && places is not null ? places : density.Locate(position);
            PosteriorDensity.Point?[] points = density.DrawSills(places, own);
            scored.LogTargets[i] = double.NegativeInfinity;
            if (density.LogTarget(position, points) is > double.NegativeInfinity and double logTarget)
            {
                scored.LogTargets[i] = logTarget;
                density.Record(points, own).CopyTo(scored.Values, i * width);
            }
        }

        return scored;
    }

    public static Candidates Join(IReadOnlyList<Candidates> parts) =>
        new([.. parts.SelectMany(p => p.Positions)], [.. parts.SelectMany(p => p.LogTargets)], [.. parts.SelectMany(p => p.Values)]);
}
