using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;

namespace ActorGeo.Analyses.Bayes;

/// <summary>How a job is cut into units, and what it will cost. The rates are fixed, so the cuts depend on the job alone.</summary>
internal sealed class Workload(BayesJob job)
{
    private const double StepSeconds = 0.5;

    private readonly double _sites = job.Data.Count;
    private readonly long _values = (long)job.DrawCount * job.Responses.Count;

    /// <summary>The steps into which each chain is cut.</summary>
    public int ChainSteps => (int)Math.Clamp(Math.Ceiling(ChainSeconds / StepSeconds), 1, Math.Ceiling(Iterations / 20.0));

    public Tiling LeaveOneOutTiles => new(job.Data.Count, _values * LeaveOneOut.BytesPerDraw);

    private int Iterations => job.Spec.Mcmc.Warmup + job.Spec.Mcmc.Draws;

    private double FactorisationSeconds => 2e-6 + 4e-10 * _sites * _sites + 8e-12 * _sites * _sites * _sites;

    private double ChainSeconds => Iterations * (Chain.JumpsPerDraw(job.Data.Count) + 0.2) * (FactorisationSeconds + 4e-6);

    public Tiling Tiles(int places) => new(places, _values * KrigedResiduals.BytesPerDraw);

    /// <param name="refits">The fits beside the main one.</param>
    /// <param name="validated">The tiles of the validation, and the points in them.</param>
    public Cost Estimate(int refits, (int Tiles, int Points) validated)
    {
        Tiling tiles = Tiles(job.UsableTargets.Length);
        double perPlace = 4e-8 + 4e-10 * _sites + 1.8e-11 * _sites * _sites;
        double seconds =
            (1 + refits) * job.Responses.Count * job.Spec.Mcmc.Chains * ChainSeconds
            + _values
                * (0.8 * (tiles.Count + validated.Tiles) * FactorisationSeconds + (job.UsableTargets.Length + validated.Points) * perPlace);
        long draws = 8L * job.DrawCount * job.Responses.Sum(response => response.CoefficientNames.Count + 12);
        long places = (job.Targets?.Frame.Count ?? 0) * (40 + 8L * job.TargetCovariates.Sum(columns => columns.Length + 1));
        return new Cost(
            1 + seconds,
            120_000_000 + (8 + refits) * draws + places,
            Math.Max(tiles.Bytes, LeaveOneOutTiles.Bytes) + (long)(20 * _sites * _sites) + 2 * draws
        );
    }
}
