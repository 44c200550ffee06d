using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Independence proposals, scored. They depend on no chain's state, so many threads can score them.</summary>
/// <param name="Positions">Row by row.</param>
/// <param name="LogTargets">The log posterior, less the log density with which ξ² was proposed; −∞ where the posterior is zero.</param>
/// <param name="Values">Each as a whole draw, laid out as <see cref="Draws"/> are.</param>
internal sealed record Candidates(double[] Positions, double[] LogTargets, double[] Values)
{
    /// <summary>
    /// Draws and scores the candidates of some numbers. Each has its own stream, so none depends on how they are shared out.
    /// </summary>
    public static Candidates Score(
        IntegratedLikelihood likelihood,
        MixtureProposal proposal,
        RandomStream random,
        (int First, int Count) numbers,
        CancellationToken cancellation
    )
    {
        var density = new PosteriorDensity(likelihood, cancellation);
        int dimension = likelihood.Model.Priors.Dimension;
        Draws draws = Draws.Allocate(numbers.Count, likelihood.Model);
        var scored = new Candidates(new double[numbers.Count * dimension], new double[numbers.Count], draws.Values);
        PosteriorDensity.Place? place = null;
        for (int i = 0; i < numbers.Count; i++)
        {
            RandomStream own = random.Split(numbers.First + i);
            double[] position = new double[dimension];
            proposal.Draw(own, position);
            position.CopyTo(scored.Positions, i * dimension);
            place = dimension == 0 && place is not null ? place : density.Locate(position);
            scored.LogTargets[i] = double.NegativeInfinity;
            if (density.DrawSill(place, own) is { LogTarget: > double.NegativeInfinity } point)
            {
                scored.LogTargets[i] = point.LogTarget;
                density.Record(point, own, draws, i);
            }
        }

        return scored;
    }

    public static Candidates Join(IReadOnlyList<Candidates> parts) =>
        new([.. parts.SelectMany(p => p.Positions)], [.. parts.SelectMany(p => p.LogTargets)], [.. parts.SelectMany(p => p.Values)]);
}
