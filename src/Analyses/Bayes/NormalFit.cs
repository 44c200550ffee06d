using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The fit of normal responses, whose fields are observed: sample the parameters, weigh the draws, and validate.</summary>
internal sealed class NormalFit(BayesJob job) : IPosteriorFit
{
    private readonly BayesValidation _validation = new(job);
    private readonly Workload _workload = new(job);
    private PosteriorData? _all;

    public ValidationPlan Plan => _validation.Plan;

    public Verdict[][] Verdicts => _validation.Verdicts;

    public Verdict[][] LeftOut => _validation.LeftOut?.Verdicts ?? [];

    public int[] Refitted => _validation.LeftOut?.Refitted ?? [];

    public SelectionData? Selection { get; private set; }

    public PosteriorData All => _all!;

    public PosteriorData Predictive => All.At(Selection?.Rule);

    public IEnumerable<string> Warnings => FitWarnings.UnstableWeights(job, _validation.LeftOut);

    public Cost Cost(bool isWhole) => _validation.Cost(isWhole);

    public IEnumerable<Stage> Sample()
    {
        if (_all is null)
        {
            var sampling = new PosteriorSampling(job, job.Spec.Mcmc, [[.. Enumerable.Range(0, job.Data.Count)]], RandomUse.Chains);
            foreach (Stage stage in sampling.Stages("Sampling"))
            {
                yield return stage;
            }

            _all = sampling.Posterior(0);
        }
    }

    public IEnumerable<Stage> Validate()
    {
        // Leave-one-out from all the draws has few units, so it goes first, while the coordinator summarises the draws.
        bool isFirst = !_workload.LeavesOutWithFewDraws;
        foreach (Stage stage in (isFirst ? _validation.LeavingOutStages(All, null) : []).Concat(job.Surface?.Map.Scan() ?? []))
        {
            yield return stage;
        }

        TileData places = _validation.PlacesOfMainFit;
        if (job.Surface?.Map.Sample(DrawWeighing.MostPlaces) is TargetBatch sample)
        {
            places = places.Concat(new(PlacesData.Of(sample.Frame.Positions), sample.Columns));
        }

        var weighing = new DrawWeighing(job, [new(All, null, places)]);
        foreach (Stage stage in weighing.Stages())
        {
            yield return stage;
        }

        Selection = weighing[0];
        RuleData? rule = Selection?.Rule;
        foreach (Stage stage in (isFirst ? [] : _validation.LeavingOutStages(All, rule)).Concat(_validation.HeldOutStages(All, rule)))
        {
            yield return stage;
        }
    }

    public (PosteriorData Draws, int[] Members) Ensemble(int count) =>
        (All.At(new(All.ToPosterior().Spread(count, job.Distances.UsualSpacing), null)), [.. Enumerable.Range(0, count)]);

    public double SecondsPerTarget(int draws) => _workload.SecondsPerTarget(draws);

    public Tiling Tiles(int targets, int draws) => _workload.Tiles(targets, draws);

    public FitContent Save() => new(Packing.Pack(All.Draws), _validation.Save());

    public void Restore(FitContent saved)
    {
        _all = job.Posterior(Packing.Unpack<double[][]>(saved.Model));
        if (saved.Validation is { } verdicts)
        {
            _validation.Restore(verdicts);
        }
    }
}
