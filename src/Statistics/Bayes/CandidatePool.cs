using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Rounds of candidates for one response. After each, the proposal is refitted; and at the end chains walk through them.</summary>
/// <remarks>
/// As in adaptive multiple importance sampling (Cornuet et al. 2012), the candidates of several rounds count as drawn from the mixture
/// of those rounds' proposals. So a candidate that fell where its own proposal was too thin loses its great weight, once a later
/// proposal covers that place, and no chain sticks there.
/// </remarks>
internal sealed class CandidatePool(int dimension, MixtureProposal start)
{
    /// <summary>A refit uses the latest rounds that hold so many candidates, and at most twice as many.</summary>
    private const int RefittingCandidates = 2000;

    private readonly List<Round> _rounds = [];

    /// <summary>For the next round.</summary>
    public MixtureProposal Proposal { get; private set; } = start;

    /// <summary>The position of the greatest posterior density so far.</summary>
    public double[] Best => _rounds.SelectMany(round => round.Positions.Zip(round.Scored.LogTargets)).MaxBy(pair => pair.Second).First;

    /// <param name="scored">Drawn from <see cref="Proposal"/>.</param>
    public void Add(Candidates scored)
    {
        double[][] positions = [.. scored.LogTargets.Select((_, i) => scored.Positions[(i * dimension)..((i + 1) * dimension)])];
        _rounds.Add(new(Proposal, scored, positions));
        if (dimension > 0)
        {
            Round[] latest = Latest(RefittingCandidates);
            var tuner = ProposalTuner.From(dimension, Proposal);
            IEnumerable<(double[], double)> weighted = latest.SelectMany(round => round.Positions).Zip(LogWeights(latest));
            foreach ((double[] position, double logWeight) in weighted.TakeLast(2 * RefittingCandidates))
            {
                tuner.Record(position, logWeight);
            }

            tuner.Refit();
            Proposal = tuner.Proposal;
        }
    }

    /// <summary>Of the latest rounds that hold so many candidates. The weights add up to an estimate of the target's integral.</summary>
    public double[] LogWeights(int candidates) => LogWeights(Latest(candidates));

    /// <summary>The effective sample size (Σw)² / Σw² of the latest rounds that hold so many candidates, as a share of those.</summary>
    public double Efficiency(int candidates)
    {
        double[] weights = Weights(LogWeights(Latest(candidates)));
        return weights.Sum() is > 0 and double total ? total * total / (Vectors.Dot(weights, weights) * weights.Length) : 0;
    }

    /// <summary>Metropolis-Hastings chains through the latest candidates, shuffled: move to each with probability min(1, w′ / w).</summary>
    /// <remarks>A chain starts at a candidate drawn in proportion to the weights, which is all but a draw from the posterior.</remarks>
    public Draws[] Chains(IReadOnlyList<SpatialModel> models, int chains, int length, RandomStream random)
    {
        Round[] latest = Latest(chains * length);
        double[] logWeights = LogWeights(latest);
        double[] cumulative = Vectors.CumulativeSums(Weights(logWeights));
        if (!(cumulative[^1] > 0))
        {
            throw PosteriorDensity.NoLikelihood();
        }

        int[] order = random.Permutation(logWeights.Length);
        int[] visited = new int[chains * length];
        for (int chain = 0; chain < chains; chain++)
        {
            double mass = random.Uniform() * cumulative[^1];
            int current = Array.FindIndex(cumulative, sum => sum >= mass);
            for (int step = chain * length; step < (chain + 1) * length; step++)
            {
                current = Math.Log(random.Uniform()) < logWeights[order[step]] - logWeights[current] ? order[step] : current;
                visited[step] = current;
            }
        }

        double[] values = [.. latest.SelectMany(round => round.Scored.Values)];
        int width = models.Sum(Draws.Width);
        Draws Of(SpatialModel model, int j)
        {
            int first = models.Take(j).Sum(Draws.Width);
            return new(
                [.. visited.SelectMany(candidate => new ArraySegment<double>(values, candidate * width + first, Draws.Width(model)))],
                model
            );
        }

        return [.. models.Select(Of)];
    }

    /// <summary>log π − log Σ nₖqₖ, for rounds of nₖ candidates from the proposals qₖ.</summary>
    private static double[] LogWeights(Round[] rounds)
    {
        double LogMixture(double[] position) =>
            Math.Log(rounds.Sum(round => round.Positions.Length * Math.Exp(round.Proposal.LogDensity(position))));
        return
        [
            .. rounds.SelectMany(round =>
                round.Positions.Zip(round.Scored.LogTargets, (position, target) => target - LogMixture(position))
            ),
        ];
    }

    /// <summary>Relative to the greatest.</summary>
    private static double[] Weights(double[] logWeights)
    {
        double greatest = logWeights.Max();
        return Array.ConvertAll(logWeights, logWeight => Math.Exp(logWeight - greatest));
    }

    private Round[] Latest(int candidates)
    {
        int first = _rounds.Count;
        for (int held = 0; held < candidates && first > 0; held += _rounds[first].Positions.Length)
        {
            first--;
        }

        return [.. _rounds[first..]];
    }

    private sealed record Round(MixtureProposal Proposal, Candidates Scored, double[][] Positions);
}
