using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Bayes;

/// <summary>How a job is cut into units, and what it will cost. The rates are fixed, so the cuts depend on the job alone.</summary>
internal sealed class Workload(BayesJob job)
{
    private readonly double _sites = job.Data.Count;
    private readonly long _values = (long)job.MappingDraws * job.Responses.Count;

    /// <summary>The steps into which each chain is cut.</summary>
    public int ChainSteps => (int)Math.Clamp(Math.Ceiling(ChainSeconds / StepSeconds), 1, Math.Ceiling(Iterations / 20.0));

    public Tiling LeaveOneOutTiles => IsExact ? new(job.Data.Count, _values * LeaveOneOut.BytesPerDraw) : Tiles(job.Data.Count);

    private bool IsExact => job.Neighbours == 0;

    /// <summary>A step of the approximation must first find its neighbours again.</summary>
    private double StepSeconds => IsExact ? 0.5 : 2 + 1.5e-4 * _sites;

    private int Iterations => job.Spec.Mcmc.Warmup + job.Spec.Mcmc.Draws;

    private double FactorisationSeconds =>
        IsExact ? 2e-6 + 4e-10 * _sites * _sites + 8e-12 * _sites * _sites * _sites : 1e-3 + _sites * KrigingSeconds(job.Neighbours);

    private double ChainSeconds =>
        (Iterations * (Chain.JumpsPerDraw(job.Data.Count) + 0.2) + (IsExact ? 0 : 150)) * (FactorisationSeconds + 4e-6);

    /// <summary>For each draw.</summary>
    private double SecondsPerPlace =>
        4e-8
        + (
            IsExact
                ? 4e-10 * _sites + 1.8e-11 * _sites * _sites
                : KrigingSeconds(0.75 * Surroundings.Levels(job.Data.Count, job.Neighbours).Sum(level => level.Count))
        );

    /// <summary>The joint distributions that each target needs.</summary>
    private int Pairs => job.Surface is { Row: var row } ? row.Pairs.Length + job.Bioclimate.Length / 2 + row.Changes.Length : 0;

    public double SecondsPerTarget => _values * SecondsPerPlace + 1.5e-7 * Pairs * job.MappingDraws;

    public Tiling Tiles(int places) =>
        IsExact ? new(places, _values * KrigedResiduals.BytesPerDraw) : Tiling.ByTime(places, _values * SecondsPerPlace, seconds: 2);

    /// <param name="refits">The fits beside the main one.</param>
    /// <param name="validated">The tiles of the validation, and the points in them.</param>
    public Cost Estimate(int refits, (int Tiles, int Points) validated)
    {
        int targets = job.Surface?.Map.Count ?? 0;
        Tiling tiles = Tiles(targets);
        double seconds =
            (1 + refits) * job.Responses.Count * job.Spec.Mcmc.Chains * ChainSeconds
            + _values
                * (
                    (tiles.Count + validated.Tiles) * (IsExact ? 0.8 * FactorisationSeconds : 1e-3)
                    + (targets + validated.Points) * SecondsPerPlace
                )
            + 1.5e-7 * Pairs * targets * job.MappingDraws;
        long draws = 8L * job.DrawCount * job.Responses.Sum(response => response.CoefficientNames.Count + 12);
        return new Cost(
            1 + seconds,
            120_000_000 + (8 + refits) * draws + (long)(2000 * _sites) + (job.Surface?.Map.SharedBytes ?? 0),
            Math.Max(tiles.Bytes, LeaveOneOutTiles.Bytes) + (long)(IsExact ? 20 * _sites * _sites : 2e7 + 1000 * _sites) + 2 * draws
        );
    }

    private double KrigingSeconds(double neighbours) =>
        2e-7
        + neighbours
            * neighbours
            * (8e-12 * neighbours + (job.Responses.Any(response => response.Model.Family.Shape is not null) ? 1.2e-9 : 5e-10));
}
