using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Analyses.Bayes.Sampling;

/// <summary>
/// Samples with many observations, where one likelihood is dear, and samples separable models. Units score proposals side by side, and
/// chains then walk them.
/// </summary>
/// <remarks>
/// A few climbs from the prior give Laplace's approximation at their modes, on a cheap likelihood. Rounds of importance sampling refit
/// that proposal, which all the chains share. The last few rounds score one candidate for each draw.
/// </remarks>
internal sealed class SideBySideSampling
{
    private const int MostClimbs = 4;

    /// <summary>Fewer candidates could neither refit a proposal nor keep a cluster busy.</summary>
    private const int LeastRound = 128;

    /// <summary>A likelihood with so many neighbours costs a sixth of one with 30, and usually has nearly the same mode.</summary>
    private const int ClimbingNeighbours = 10;

    /// <summary>A first round that is less efficient than this shows that it has not, and the climb goes on with the model's own.</summary>
    private const double LeastEfficiency = 0.1;

    /// <summary>From the second round on, this efficiency ends the warm-up. A Student proposal for a normal target has about 0.8.</summary>
    private const double GoodEfficiency = 0.6;

    /// <summary>
    /// The candidates of the draws come in so many rounds; and in up to as many more, while they are less efficient than this.
    /// </summary>
    private const int KeptRounds = 8;

    private const double LeastKeptEfficiency = 0.35;

    /// <summary>The key of the first of those rounds' random numbers, beyond the warm-up's. The chains' own is the one before.</summary>
    private const int FirstKeptRound = 1_000_000;

    private readonly SamplingPlan _plan;
    private readonly Workload _workload;
    private readonly byte[] _input;
    private readonly Learner[] _learners;

    public SideBySideSampling(SamplingPlan plan, Workload workload)
    {
        _plan = plan;
        _workload = workload;
        _input = Packing.Pack(plan);

        // The first response of a separable model stands for all.
        int[] leading = [.. Enumerable.Range(0, plan.Options[0].IsSeparable ? 1 : plan.Options.Length)];
        int[] dimensions = Array.ConvertAll(leading, j => SharedDensity.Dimension(plan.Group(0, j)));
        _learners = [.. plan.Chains.Fits.SelectMany((_, fit) => leading.Select(j => new Learner(fit, j, dimensions[j])))];
    }

    private int Neighbours => _plan.Options[0].Neighbours;

    /// <summary>The candidates of each round of a warm-up that may have so many in all.</summary>
    public static int RoundSize(int warmup) => Math.Max(Math.Min(warmup, LeastRound), warmup / 10);

    public Stage FirstStage()
    {
        int climbs = Math.Min(_plan.Chains.Chains, MostClimbs);
        int neighbours = Math.Min(Neighbours, ClimbingNeighbours);
        return Climbs(_learners, climbs, (learner, number) => new(learner.Fit, learner.Response, number, neighbours, null));
    }

    /// <param name="take">Receives the draws of each fit and response.</param>
    public IEnumerable<Stage> LaterStages(string title, Action<int, int, Draws> take)
    {
        int warmup = _plan.Chains.Chains * _plan.Chains.Warmup;
        int size = RoundSize(warmup);
        Learner[] learning = [.. _learners.Where(learner => learner.Dimension > 0)];
        for (int round = 0; learning.Length > 0 && size > 0 && round < warmup / size; round++)
        {
            yield return Round("Warming up", learning, round, size);

            bool mayClimb = round == 0 && Neighbours > ClimbingNeighbours;
            Learner[] lost = [.. learning.Where(learner => mayClimb && learner.Pool.Efficiency(size) < LeastEfficiency)];
            if (lost.Length > 0)
            {
                yield return Climbs(lost, 1, (learner, _) => new(learner.Fit, learner.Response, MostClimbs, Neighbours, learner.Pool.Best));
            }

            learning = [.. learning.Where(learner => round == 0 || learner.Pool.Efficiency(size) < GoodEfficiency)];
        }

        (int chains, int length) = (_plan.Chains.Chains, _plan.Chains.Draws);
        size = Math.Max(Math.Min(chains * length, LeastRound), (chains * length + KeptRounds - 1) / KeptRounds);
        int rounds = (chains * length + size - 1) / size;
        learning = _learners;
        for (int round = 1; learning.Length > 0 && round <= 2 * rounds; round++)
        {
            yield return Round(title, learning, FirstKeptRound + round - 1, size);
            learning = [.. learning.Where(learner => round < rounds || learner.Pool.Efficiency(chains * length) < LeastKeptEfficiency)];
        }

        foreach (Learner learner in _learners)
        {
            (int fit, int j) = (learner.Fit, learner.Response);
            Draws[] walked = learner.Pool.Chains(_plan.Group(fit, j), chains, length, _plan.Random(fit, j).Split(FirstKeptRound - 1));
            foreach ((int later, Draws draws) in walked.Index())
            {
                take(fit, j + later, draws);
            }
        }
    }

    private Stage Climbs(Learner[] learners, int each, Func<Learner, int, Climb> climb) =>
        Stage(
            "Finding the mode",
            ClimbKernel.Name,
            learners,
            each,
            (learner, number) => Packing.Pack(climb(learner, number)),
            (learner, outputs) =>
                learner.Pool = new(
                    learner.Dimension,
                    MixtureProposal.Blend(learner.Dimension, outputs.ConvertAll(Packing.Unpack<double[]>))
                )
        );

    private Stage Round(string title, Learner[] learners, int round, int candidates)
    {
        int batch = _workload.CandidatesPerUnit(candidates);
        byte[] Input(Learner learner, int number)
        {
            int count = Math.Min(batch, candidates - number * batch);
            double[] proposal = learner.Pool.Proposal.Values;
            return Packing.Pack(new CandidateBatch(learner.Fit, learner.Response, round, proposal, number * batch, count));
        }

        static Candidates Read(byte[] output)
        {
            CandidatesData data = Packing.Unpack<CandidatesData>(output);
            return new(data.Positions, data.LogTargets, data.Values);
        }

        int units = (candidates + batch - 1) / batch;
        static void Take(Learner learner, List<byte[]> outputs) => learner.Pool.Add(Candidates.Join(outputs.ConvertAll(Read)));
        return Stage(title, CandidateKernel.Name, learners, units, Input, Take);
    }

    /// <summary>A stage with so many units for each learner, whose outputs are taken together.</summary>
    private Stage Stage(
        string title,
        string kernel,
        Learner[] learners,
        int each,
        Func<Learner, int, byte[]> input,
        Action<Learner, List<byte[]>> take
    )
    {
        List<byte[]> gathered = [];
        return new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = kernel,
            Input = _input,
            Units = learners.Length * each,
            UnitInput = unit => input(learners[unit / each], unit % each),
            Fold = (unit, outputs) =>
            {
                gathered.Add(outputs[0]);
                if (gathered.Count == each)
                {
                    take(learners[unit / each], gathered);
                    gathered.Clear();
                }
            },
        };
    }

    /// <summary>One fit of one response, with its candidates since its last climb.</summary>
    private sealed record Learner(int Fit, int Response, int Dimension)
    {
        public CandidatePool Pool { get; set; } = null!;
    }
}
