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

    /// <summary>A component has a centre and a scale matrix to fit, so each needs this many effective points for each dimension.</summary>
    private const int PointsPerDimension = 12;

    /// <summary>This lies between the rates that are best for a random walk in one dimension, 0.44, and in many, 0.23.</summary>
    private const double TargetAcceptance = 0.3;

    public MixtureProposal Proposal => proposal;

    /// <summary>The random walk's step, in units of a component's scale.</summary>
    public double StepSize => stepSize;

    public IReadOnlyList<double> History => history;

    private int Walk => walks ? warmup / 5 : 0;

    /// <summary>For one who records the points and asks for each refit.</summary>
    public static ProposalTuner From(int dimension, MixtureProposal proposal) => new(dimension, 0, proposal, 1, [], walks: false);

    public static ProposalTuner Start(int dimension, int warmup)
    {
        double[] identity = new double[dimension * dimension];
        for (int a = 0; a < dimension; a++)
        {
            identity[a * (dimension + 1)] = 1;
        }

        return new(dimension, warmup, MixtureProposal.About(new double[dimension], identity), 1, []);
    }

    /// <summary>The best step of a random walk on a normal target, in units of its scale (Gelman, Roberts and Gilks 1996).</summary>
    public static double OptimalStepSize(int dimension) => 2.4 / Math.Sqrt(dimension);

    public bool IsWalking(int iteration) => iteration < Walk;

    /// <summary>Steers the walk towards its target rate of acceptance, by stochastic approximation of the log step size.</summary>
    public void RecordStep(ReadOnlySpan<double> position, bool accepted)
    {
        stepSize *= Math.Exp(0.15 * ((accepted ? 1 : 0) - TargetAcceptance));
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
        bool endsWalk = done == Walk / 2 || done == Walk;
        bool endsWindow = endsWalk || done == warmup / 3 || done == warmup / 2 || done == warmup * 3 / 4 || done == warmup;
        if (dimension > 0 && endsWindow)
        {
            Refit(done <= Walk ? 1 : MostComponents);
        }

        // The walk's points have no importance weights, so they cannot be pooled with later ones.
        if (endsWalk || done == warmup)
        {
            history.Clear();
        }
    }

    /// <summary>Fits the proposal to the points that are remembered.</summary>
    public void Refit(int mostComponents = MostComponents)
    {
        double[][] rows = [.. history.Chunk(dimension + 1).Where(row => double.IsFinite(row[^1]))];
        if (rows.Length < 10)
        {
            return;
        }

        // Truncating the weights (Ionides 2008) keeps one lucky point from taking the whole fit.
        double greatest = rows.Max(row => row[^1]);
        double[] weights = [.. rows.Select(row => Math.Exp(row[^1] - greatest))];
        double cap = weights.Average() * Math.Sqrt(weights.Length);
        double total = weights.Sum(weight => Math.Min(weight, cap));
        weights = [.. weights.Select(weight => Math.Min(weight, cap) / total)];

        // With very few effective points, the last proposal is better than a new fit.
        double effectiveSize = 1 / weights.Sum(weight => weight * weight);
        if (effectiveSize >= 8)
        {
            int components = Math.Clamp((int)(effectiveSize / (PointsPerDimension * dimension)), 1, mostComponents);
            proposal = MixtureProposal.Fit(dimension, [.. rows.SelectMany(row => row[..^1])], weights, components);
            stepSize = OptimalStepSize(dimension);
        }
    }
}
