namespace ActorGeo.Statistics.Sampling;

/// <summary>Learns a chain's proposal during warm-up.</summary>
/// <remarks>
/// The first fifth is a random walk that finds the mass and its rough shape. From then on the chain proposes independently,
/// and the mixture is refitted four times to all that it proposed, weighted by target over proposal.
/// </remarks>
/// <param name="history">The points remembered so far, each followed by its log weight.</param>
/// <param name="walks">False when the first proposal already fits the mass, so that no walk is needed.</param>
internal sealed class ProposalTuner(
    int dimension,
    int warmup,
    MixtureProposal proposal,
    double stepSize,
    List<double> history,
    bool walks = true
)
{
    private const int MostComponents = 8;

    public MixtureProposal Proposal => proposal;

    /// <summary>The random walk's step, in units of a component's scale.</summary>
    public double StepSize => stepSize;

    public IReadOnlyList<double> History => history;

    private int Walk => walks ? warmup / 5 : 0;

    public static ProposalTuner Start(int dimension, int warmup)
    {
        double[] standard = new double[1 + dimension + dimension * dimension];
        standard[0] = 1;
        for (int a = 0; a < dimension; a++)
        {
            standard[1 + dimension + a * (dimension + 1)] = 1;
        }

        return new(dimension, warmup, new MixtureProposal(dimension, standard), 1, []);
    }

    public bool IsWalking(int iteration) => iteration < Walk;

    /// <summary>Steers the walk towards accepting three steps in ten.</summary>
    public void RecordStep(ReadOnlySpan<double> position, bool accepted)
    {
        stepSize *= Math.Exp(0.15 * ((accepted ? 1 : 0) - 0.3));
        Record(position, 0);
    }

    public void Record(ReadOnlySpan<double> point, double logWeight)
    {
        history.AddRange(point);
        history.Add(logWeight);
    }

    /// <summary>Refits when a window ends with this iteration.</summary>
    public void EndIteration(int iteration)
    {
        int done = iteration + 1;
        if (
            dimension > 0
            && (done == Walk / 2 || done == Walk || done == warmup / 3 || done == warmup / 2 || done == warmup * 3 / 4 || done == warmup)
        )
        {
            Refit(done <= Walk ? 1 : MostComponents);
        }

        if (done == Walk / 2 || done == Walk || done == warmup)
        {
            history.Clear();
        }
    }

    private void Refit(int mostComponents)
    {
        double[][] rows = [.. history.Chunk(dimension + 1).Where(row => double.IsFinite(row[^1]))];
        if (rows.Length < 10)
        {
            return;
        }

        // Truncating the weights (Ionides 2008) keeps one lucky point from taking the whole fit.
        double greatest = rows.Max(row => row[^1]);
        double[] weights = [.. rows.Select(row => Math.Exp(row[^1] - greatest))];
        double cap = weights.Average() * Math.Sqrt(weights.Length),
            total = weights.Sum(weight => Math.Min(weight, cap));
        weights = [.. weights.Select(weight => Math.Min(weight, cap) / total)];
        double effective = 1 / weights.Sum(weight => weight * weight);
        if (effective >= 8)
        {
            int components = Math.Clamp((int)(effective / (12 * dimension)), 1, mostComponents);
            proposal = MixtureProposal.Fit(dimension, [.. rows.SelectMany(row => row[..^1])], weights, components);
            stepSize = 2.4 / Math.Sqrt(dimension);
        }
    }
}
