using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Latent.Distributions;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>The fit of responses whose fields are latent: sample the parameters with the fields, and forecast from those.</summary>
internal sealed class LatentFit : IPosteriorFit
{
    /// <summary>Integrated weights are rarely uneven. A few such rows change the scores little.</summary>
    private const double MostUnstableShare = 0.05;

    private readonly BayesJob _job;
    private readonly LatentWorkload _workload;

    /// <summary>For each response, its own part and then any of presence.</summary>
    private readonly LatentPart[][] _parts;

    /// <summary>For each of those, one response after another; null until they are sampled or restored.</summary>
    private PartDraws[]? _draws;
    private bool _isValidated;

    public LatentFit(BayesJob job)
    {
        _job = job;
        _parts = [.. job.Responses.Select(LatentPart.Of)];
        _workload = new(job, _parts.Sum(own => own.Length));
        Plan = job.PlanValidation();
        foreach (
            (Response response, LatentPart part) in job
                .Responses.Zip(_parts)
                .SelectMany(own => own.Second.Select(part => (own.First, part)))
        )
        {
            LatentChecks.RequireEstimable(response, job.Data.Source, part.ToModel());
            foreach (int[] fold in Plan.Folds)
            {
                string source = $"{job.Data.Source}, when 'validate' holds out {job.Data.Names.List(job.Data.Rows.At(fold))}";
                LatentChecks.RequireEstimable(response, source, part.Without(fold).ToModel());
            }

            // This refuses held-out rows that are not sound.
            _ = response.DataAt(Plan.Points);
        }

        LeftOut = new Verdict[Plan.IsWanted ? job.Data.Count : 0][];
        Verdicts = HoldsOut ? Plan.NewVerdicts(job.Responses.Count) : LeftOut;
    }

    public ValidationPlan Plan { get; }

    public Verdict[][] Verdicts { get; }

    public Verdict[][] LeftOut { get; }

    public int[] Refitted => [];

    public SelectionData? Selection => null;

    public PosteriorData All => Posterior(_parts, _draws!, withFields: false);

    public PosteriorData Predictive => Posterior(_parts, _draws!, withFields: true);

    public IEnumerable<string> Warnings
    {
        get
        {
            bool IsUnstable(int place) => LeftOut[place].Any(verdict => verdict.ParetoK > LeaveOneOutStages.MostParetoK);
            if (Enumerable.Range(0, LeftOut.Length).Count(IsUnstable) > MostUnstableShare * LeftOut.Length)
            {
                yield return $"The leave-one-out weights are unstable (Pareto k above {LeaveOneOutStages.MostParetoK}) in {_job.Data.RowsWhere(IsUnstable)} "
                    + $"of {_job.Data.Source}, so leave-one-out scores may be too kind. 'validate: {{folds: 10}}' refits instead of "
                    + "reweighting.";
            }
        }
    }

    private bool HoldsOut => Plan.IsWanted && !Plan.IsLeaveOneOut;

    public Cost Cost(bool isWhole) => _workload.Estimate(Plan.Folds.Length, LeftOut.Length + (HoldsOut ? Verdicts.Length : 0), isWhole);

    public IEnumerable<Stage> Sample() =>
        _draws is null ? [Chains("Sampling", [.. _parts.SelectMany(own => own)], RandomUse.Chains, draws => _draws = draws)] : [];

    public IEnumerable<Stage> Validate()
    {
        if (_isValidated || !Plan.IsWanted)
        {
            yield break;
        }

        yield return Forecasts("Leave-one-out", Predictive, _job.Data, [.. Enumerable.Range(0, _job.Data.Count)], LeftOut);
        if (HoldsOut && Plan.Folds.Length == 0)
        {
            yield return Forecasts("Validating", Predictive, Plan.Points, [.. Enumerable.Range(0, Plan.Points.Count)], Verdicts);
        }

        LatentPart[][][] training =
        [
            .. Plan.Folds.Select(fold => Array.ConvertAll(_parts, own => Array.ConvertAll(own, part => part.Without(fold)))),
        ];
        PartDraws[][] refits = [];
        if (training.Length > 0)
        {
            LatentPart[] parts = [.. training.SelectMany(fold => fold).SelectMany(own => own)];
            yield return Chains("Refitting folds", parts, RandomUse.Refits, draws => refits = [.. draws.Chunk(_draws!.Length)]);
        }

        for (int fold = 0; fold < training.Length; fold++)
        {
            yield return Forecasts(
                "Validating",
                Posterior(training[fold], refits[fold], withFields: true),
                Plan.Points,
                Plan.Folds[fold],
                Verdicts
            );
        }
    }

    /// <remarks>A member is a group, whose fields the realisations of a batch take in turn.</remarks>
    public (PosteriorData Draws, int[] Members) Ensemble(int count) =>
        (Predictive, [.. Draws.EvenlySpaced(count, _workload.Fields / _workload.PerGroup).Select(group => group * _workload.PerGroup)]);

    public double SecondsPerTarget(int draws) => _workload.SecondsPerTarget(draws);

    public Tiling Tiles(int targets, int draws) => _workload.Tiles(targets, draws);

    public FitContent Save() =>
        new(Packing.Pack(_draws), Plan.IsWanted ? Packing.Pack(new SavedVerdicts(LeftOut, [], HoldsOut ? Verdicts : [])) : null);

    public void Restore(FitContent saved)
    {
        _draws = Packing.Unpack<PartDraws[]>(saved.Model);
        if (saved.Validation is { } packed)
        {
            SavedVerdicts verdicts = Packing.Unpack<SavedVerdicts>(packed);
            verdicts.LeftOut.CopyTo(LeftOut, 0);
            verdicts.HeldOut.CopyTo(Verdicts, 0);
            _isValidated = true;
        }
    }

    private PosteriorData Posterior(LatentPart[][] parts, PartDraws[] draws, bool withFields)
    {
        PosteriorData Of(LatentPart part, PartDraws own, PosteriorData? presence)
        {
            int groups = _job.Spec.Mcmc.Chains * _workload.Groups;
            int perGroup = own.Fields.Length / sizeof(float) / part.Places.Length / groups;
            return part.Posterior(withFields ? own.FieldDraws : own.Draws, new(withFields ? own.Fields : null, perGroup, presence));
        }

        var next = new Queue<PartDraws>(draws);
        PosteriorData Response(LatentPart[] own)
        {
            PartDraws first = next.Dequeue();
            return Of(own[0], first, own.Length > 1 ? Of(own[1], next.Dequeue(), null) : null);
        }

        PosteriorData[] each = Array.ConvertAll(parts, Response);
        T[] Gathered<T>(Func<PosteriorData, T[]> field) => [.. each.SelectMany(field)];
        return new(Gathered(one => one.Models), Gathered(one => one.Options), Gathered(one => one.Draws), Gathered(one => one.Transforms))
        {
            Latent = Gathered(one => one.Latent!),
        };
    }

    /// <param name="take">Gets the draws of each part, when the last chain has ended.</param>
    private Stage Chains(string title, LatentPart[] parts, RandomUse use, Action<PartDraws[]> take)
    {
        (int chains, int warmup, int draws) = (_job.Spec.Mcmc.Chains, _job.Spec.Mcmc.Warmup, _job.Spec.Mcmc.Draws);
        var plan = new LatentPlan(
            parts,
            _job.Spec.Seed,
            (int)use,
            chains,
            warmup,
            draws,
            _workload.Groups,
            _workload.PerGroup,
            _workload.Steps
        );
        List<PartDraws> gathered = [];
        return new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = LatentChainKernel.Name,
            Input = Packing.Pack(plan),
            Units = parts.Length * chains,
            Steps = plan.Steps,
            Fold = (unit, outputs) =>
            {
                gathered.Add(PartDraws.Join([.. outputs.Select(output => Packing.Unpack<PartDraws>(output))]));
                if (unit == parts.Length * chains - 1)
                {
                    take([.. gathered.Chunk(chains).Select(PartDraws.Join)]);
                    gathered.Clear();
                }
            },
        };
    }

    /// <param name="verdicts">If these are <see cref="LeftOut"/>, the points are the fit's own, and each is left out.</param>
    private Stage Forecasts(string title, PosteriorData posterior, Frame points, int[] places, Verdict[][] verdicts)
    {
        int[][] tiles = _workload.ForecastTiles(places.Length).Cut(places);
        double[][][] covariates = _job.CovariatesAt(points);
        ObservedValue[][] data = [.. _job.Responses.Select(response => response.DataAt(points))];
        bool leavesOut = verdicts == LeftOut;
        ForecastTile Tile(int[] own) =>
            new(
                TileData.Of(points.Positions, covariates, own),
                Array.ConvertAll(data, all => ObservedValues.Of(all.At(own))),
                leavesOut ? own : null,
                leavesOut
                    ? Array.ConvertAll(_parts, parts => Array.ConvertAll(own, place => Array.BinarySearch(parts[0].Places, place)))
                    : null
            );
        string[] distributions = Array.ConvertAll(_parts, parts => parts[0].Distribution);
        return new()
        {
            Title = title,
            Worker = WorkerKind.Tile,
            Kernel = ForecastKernel.Name,
            Input = Packing.Pack(new ForecastPlan(posterior, distributions, _job.Spec.Seed + places[0], _workload.Samples)),
            Units = tiles.Length,
            UnitInput = unit => Packing.Pack(Tile(tiles[unit])),
            Fold = (unit, outputs) =>
            {
                foreach ((int place, Verdict[] own) in tiles[unit].Zip(Packing.Unpack<Verdict[][]>(outputs[0])))
                {
                    verdicts[place] = own;
                }
            },
        };
    }
}
