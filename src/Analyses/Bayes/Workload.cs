using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Bayes;

/// <summary>How a job is cut into units, and what it will cost. The rates are fixed, so the cuts depend on the job alone.</summary>
internal sealed class Workload(BayesJob job)
{
    /// <summary>Up to here a whole chain takes a few seconds, and rounds of units would add more than they save.</summary>
    private const int MostChainedSites = 500;

    /// <summary>The likelihoods that a climb to the mode takes, with Laplace's approximation there.</summary>
    private const int ClimbEvaluations = 150;

    /// <summary>Starting, summarising the draws, refitting a row or two, and reporting.</summary>
    private const double OverheadSeconds = 3;

    private readonly double _sites = job.Data.Count;
    private readonly int _responses = job.Responses.Count;

    public bool ScoresSideBySide => job.Data.Count > MostChainedSites || job.Spec.Separable;

    /// <summary>With few observations, leaving one out moves the posterior too far for that.</summary>
    public bool LeavesOutWithFewDraws => !IsExact || job.Data.Count > MostChainedSites;

    /// <summary>The batches of draws that one unit measures at the probes.</summary>
    public int BatchesPerUnit =>
        (int)Math.Clamp(Tiling.LeastSeconds / (ProbingSeconds / DrawSelection.Batches), 1, DrawSelection.Batches / 2);

    private bool IsExact => job.Neighbours == 0;

    /// <summary>A step of the approximation must first find its neighbours again.</summary>
    private double StepSeconds => IsExact ? 0.5 : 2 + 1.5e-4 * _sites;

    private double FactorisationSeconds =>
        IsExact ? 2e-6 + 4e-10 * _sites * _sites + 8e-12 * _sites * _sites * _sites : 1e-3 + _sites * KrigingSeconds(job.Neighbours);

    /// <summary>For each response and draw, what a tile costs beside its places.</summary>
    private double SecondsPerTile => IsExact ? 0.8 * FactorisationSeconds : 1e-4;

    /// <summary>For each response and draw.</summary>
    private double SecondsPerPlace =>
        4e-8
        + (
            IsExact
                ? 4e-10 * _sites + 1.8e-11 * _sites * _sites
                : KrigingSeconds(0.75 * Surroundings.Levels(job.Data.Count, job.Neighbours).Sum(level => level.Count))
        );

    private double ProbingSeconds => job.DrawCount * (_responses * SecondsPerTile + DrawSelection.ProbeCount * SecondsPerTarget(1));

    /// <summary>The joint distributions that each target needs.</summary>
    private int Pairs => job.Surface is { Row: var row } ? row.Pairs.Length + job.Bioclimate.Length / 2 + row.Changes.Length : 0;

    /// <summary>The steps into which each chain is cut.</summary>
    public int ChainSteps(McmcSpec mcmc) =>
        (int)Math.Clamp(Math.Ceiling(ChainSeconds(mcmc) / StepSeconds), 1, Math.Ceiling((mcmc.Warmup + mcmc.Draws) / 20.0));

    /// <summary>A round has 128 units where each is then worth sending, and more where they would take over two seconds.</summary>
    public int CandidatesPerUnit(int candidates)
    {
        // Under exact algebra a unit first prepares its distances, which takes as long as a few factorisations.
        int least = IsExact ? 12 : 1;
        double usual = Math.Clamp(candidates / 128.0, 0.06 / FactorisationSeconds, 2 / FactorisationSeconds);
        return Math.Max(least, (int)Math.Ceiling(usual));
    }

    /// <summary>One fit of all the responses.</summary>
    public double SamplingSeconds(McmcSpec mcmc)
    {
        int usualWarmup = Math.Min(mcmc.Chains * mcmc.Warmup, 3 * SideBySideSampling.RoundSize(mcmc.Chains * mcmc.Warmup));
        int candidates = ClimbEvaluations + usualWarmup + mcmc.Chains * mcmc.Draws;
        return _responses * (ScoresSideBySide ? candidates * FactorisationSeconds : mcmc.Chains * ChainSeconds(mcmc));
    }

    public double SecondsPerTarget(int draws) => draws * (_responses * SecondsPerPlace + 1.5e-7 * Pairs);

    public Tiling Tiles(int places, int draws) =>
        IsExact
            ? new(places, (long)draws * _responses * PartPredictive.BytesPerDraw)
            : Tiling.ByTime(places, draws * _responses * SecondsPerPlace, seconds: 1);

    public Tiling LeaveOneOutTiles(int stations, int draws) =>
        IsExact ? new(stations, (long)draws * _responses * LeaveOneOut.BytesPerDraw) : Tiles(stations, draws);

    /// <param name="folds">The fits beside the main one.</param>
    /// <param name="heldOut">The points that are validated other than by leave-one-out.</param>
    /// <param name="isWhole">Whether the map and the job's own overhead count, or only the fit and its validation.</param>
    public Cost Estimate(int folds, bool leavesOut, int heldOut, bool isWhole)
    {
        int fits = Math.Max(1, folds);
        int targets = job.Surface?.Map.Count ?? 0;
        int stations = leavesOut ? job.Data.Count : 0;
        bool isWeighed = DrawWeighing.IsWorthwhile(job, targets + (folds == 0 ? heldOut : 0) + (LeavesOutWithFewDraws ? stations : 0));
        bool areFoldsWeighed = folds > 0 && DrawWeighing.IsWorthwhile(job, heldOut / folds);

        // How many draws will be selected is not known yet; this is usual.
        int few = Math.Min(job.DrawCount, 40 * _responses);
        int mapDraws = isWeighed ? few : job.DrawCount;
        int heldOutDraws = (folds > 0 ? areFoldsWeighed : isWeighed) ? few : job.DrawCount;
        int stationDraws = LeavesOutWithFewDraws ? mapDraws : job.DrawCount;
        Tiling tiles = Tiles(targets, mapDraws);
        Tiling blocks = LeaveOneOutTiles(job.Data.Count, stationDraws);
        double Predicting(int tileCount, int places, int draws) =>
            draws * _responses * (tileCount * SecondsPerTile + places * SecondsPerPlace);
        double seconds =
            (1 + folds) * SamplingSeconds(job.Spec.Mcmc)
            + ((isWeighed ? 1 : 0) + (areFoldsWeighed ? folds : 0)) * ProbingSeconds
            + (isWhole ? OverheadSeconds + Predicting(tiles.Count, 0, mapDraws) + targets * SecondsPerTarget(mapDraws) : 0)
            + (leavesOut ? Predicting(blocks.Count, stations, stationDraws) : 0)
            + Predicting(fits * Tiles(heldOut / fits, heldOutDraws).Count, heldOut, heldOutDraws);
        long draws = 8L * job.DrawCount * job.Responses.Sum(response => response.CoefficientNames.Count + 12);

        // The probes hold some 13 values for each response, and 4 for each pair, at every draw of a batch.
        long probed = 8L * job.DrawCount / DrawSelection.Batches * DrawSelection.ProbeCount * (13 * _responses + 4 * Pairs);
        long held = Math.Max(Math.Max(tiles.Bytes, blocks.Bytes), isWeighed || areFoldsWeighed ? probed : 0);
        return new Cost(
            seconds,
            (8 + folds) * draws + (long)(2000 * _sites) + (isWhole ? 200_000_000 + (job.Surface?.Map.SharedBytes ?? 0) : 0),
            held + (long)(IsExact ? 20 * _sites * _sites : 2e7 + 1000 * _sites) + 2 * draws
        );
    }

    private double ChainSeconds(McmcSpec mcmc) =>
        ((mcmc.Warmup + mcmc.Draws) * (Chain.JumpsPerDraw(job.Data.Count) + 0.2) + (IsExact ? 0 : ClimbEvaluations))
        * (FactorisationSeconds + 4e-6);

    private double KrigingSeconds(double neighbours) =>
        2e-7
        + neighbours
            * neighbours
            * (8e-12 * neighbours + (job.Responses.Any(response => response.Model.Family.Shape is not null) ? 1.2e-9 : 5e-10));
}
