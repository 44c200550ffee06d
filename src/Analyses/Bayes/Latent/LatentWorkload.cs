using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Simulation;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>How many fields a latent model keeps, how its work is cut into units, and what that will cost. The rates are fixed.</summary>
/// <param name="parts">Its latent fields.</param>
internal sealed class LatentWorkload(BayesJob job, int parts)
{
    /// <summary>Of all the kept fields of one part. They travel with each stage that predicts.</summary>
    private const int MostValues = 8_000_000;

    private const int LeastGroups = 48;

    /// <summary>The likelihoods that a climb to the mode takes, as iterations of the chain.</summary>
    private const int ClimbIterations = 70;

    private readonly double _sites = job.Data.Count;
    private readonly double _columns = job.Responses.Max(response => response.CoefficientNames.Count);

    /// <summary>For each chain: a group for every 40 draws, while the fields fit.</summary>
    public int Groups
    {
        get
        {
            int fitting = Math.Max(LeastGroups, MostValues / FieldSimulator.Batch / job.Data.Count);
            int all = Math.Min(Math.Clamp(job.DrawCount / 40, LeastGroups, 512), fitting);
            return Math.Min(job.Spec.Mcmc.Draws, (all + job.Spec.Mcmc.Chains - 1) / job.Spec.Mcmc.Chains);
        }
    }

    public int PerGroup => Math.Clamp(MostValues / (Groups * job.Spec.Mcmc.Chains) / job.Data.Count, 2, FieldSimulator.Batch);

    /// <summary>The draws that predict.</summary>
    public int Fields => job.Spec.Mcmc.Chains * Groups * PerGroup;

    /// <summary>Of each observation that is validated.</summary>
    public int Samples => job.Data.Count > 2000 ? 500 : 2000;

    /// <summary>A step of the approximation must first find its neighbours again.</summary>
    public int Steps =>
        (int)Math.Clamp(Math.Ceiling(ChainSeconds / (IsExact ? 0.5 : 1.5 + 1.5e-4 * _sites)), 1, Math.Ceiling(Iterations / 20));

    private bool IsExact => job.Neighbours == 0;

    private double Iterations => job.Spec.Mcmc.Warmup + job.Spec.Mcmc.Draws;

    private double FactorisationSeconds =>
        IsExact
            ? 1e-5 + 1e-9 * _sites * _sites + 2e-11 * _sites * _sites * (_sites + _columns) + 5e-10 * _sites * _columns * _columns
            : 1e-3
                + _sites * (3e-9 * job.Neighbours * job.Neighbours + 3e-9 * job.Neighbours * (3 + _columns) + 1e-10 * _columns * _columns);

    private double TrajectorySeconds =>
        IsExact ? 6 * (5e-8 * _sites + 5e-10 * _sites * _sites) : 10 * _sites * (3e-8 + 3e-9 * job.Neighbours);

    private double ChainSeconds =>
        (Iterations + ClimbIterations) * (2 * FactorisationSeconds + TrajectorySeconds) + Groups * PerGroup * TrajectorySeconds;

    public double SecondsPerTarget(int draws)
    {
        double neighbours = IsExact ? _sites : 0.75 * Surroundings.Levels(job.Data.Count, job.Neighbours).Sum(level => level.Count);
        double weights = IsExact ? 4e-10 * _sites + 1.8e-11 * _sites * _sites : 2e-7 + 1.3e-9 * neighbours * neighbours;
        return parts * draws * (weights / PerGroup + 4e-8 + (IsExact ? 5e-11 : 6e-10) * neighbours + 2e-10 * _columns);
    }

    public Tiling Tiles(int places, int draws) => new(places, (long)draws * parts * PartPredictive.BytesPerDraw);

    /// <summary>A forecast holds two doubles for each draw, and its samples.</summary>
    public Tiling ForecastTiles(int places) => new(places, parts * (16L * Fields + 16 * Samples));

    /// <param name="forecasts">The points that are validated, by every method together.</param>
    public Cost Estimate(int folds, int forecasts, bool isWhole)
    {
        int targets = isWhole ? job.Surface?.Map.Count ?? 0 : 0;
        double seconds =
            (1 + folds) * parts * job.Spec.Mcmc.Chains * ChainSeconds
            + (targets + forecasts) * SecondsPerTarget(Fields)
            + forecasts * parts * 3e-7 * (Fields + Samples)
            + (isWhole ? 3 : 0);
        long fields = 4L * parts * Fields * job.Data.Count;
        return new(
            seconds,
            (6 + folds) * fields
                + (long)(64 * job.DrawCount * (_columns + 12))
                + (isWhole ? 200_000_000 + (job.Surface?.Map.SharedBytes ?? 0) : 0),
            Math.Max(Tiles(targets, Fields).Bytes, (long)(IsExact ? 60 * _sites * _sites : _sites * (4000 + 80 * _columns))) + 20_000_000
        );
    }
}
