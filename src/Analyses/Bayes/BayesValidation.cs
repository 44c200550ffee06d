using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Bayes;

/// <summary>A validation as a saved fit holds it.</summary>
[MessagePackObject]
internal sealed record SavedVerdicts(
    [property: Key(0)] Verdict[][] LeftOut,
    [property: Key(1)] int[] Refitted,
    [property: Key(2)] Verdict[][] HeldOut
);

/// <summary>The stages of a job's validation, and their verdicts. Leave-one-out runs beside any other method, for its elpd.</summary>
internal sealed class BayesValidation
{
    private readonly BayesJob _job;
    private readonly Workload _workload;
    private readonly double[][][] _covariates;

    public BayesValidation(BayesJob job)
    {
        (_job, _workload) = (job, new Workload(job));
        Plan = job.PlanValidation();
        RequireEstimableFolds();
        _covariates = job.CovariatesAt(Plan.Points);
        LeftOut = Plan.IsWanted ? new LeaveOneOutStages(job) : null;
        Verdicts = HoldsOut ? Plan.NewVerdicts(job.Responses.Count) : LeftOut?.Verdicts ?? [];
    }

    public ValidationPlan Plan { get; }

    /// <summary>For each of <see cref="ValidationPlan.Points"/>, each response. Empty when the job wants no validation.</summary>
    public Verdict[][] Verdicts { get; }

    /// <summary>Null when the job wants no validation.</summary>
    public LeaveOneOutStages? LeftOut { get; }

    /// <summary>Whether the verdicts are those of an earlier job, so that no stage is needed.</summary>
    public bool IsRestored { get; private set; }

    /// <summary>A sample of the places that weighted draws of the main fit will predict.</summary>
    public TileData PlacesOfMainFit
    {
        get
        {
            int[] sample = Sample([.. Enumerable.Range(0, Plan.Points.Count)]);
            TileData heldOut = TileData.Of(Plan.Points.Positions, _covariates, HoldsOut && Plan.Folds.Length == 0 ? sample : []);
            if (!Plan.IsWanted || !_workload.LeavesOutWithFewDraws)
            {
                return heldOut;
            }

            // A station that is left out is like a target at the usual spacing from one.
            Site[] beside = Array.ConvertAll(_job.Data.Positions, site => site with { X = site.X + _job.Distances.UsualSpacing });
            return heldOut.Concat(TileData.Of(beside, _job.CovariatesAt(_job.Data), Sample([.. Enumerable.Range(0, beside.Length)])));
        }
    }

    private bool HoldsOut => Plan.IsWanted && !Plan.IsLeaveOneOut;

    /// <inheritdoc cref="Workload.Estimate"/>
    public Cost Cost(bool isWhole) => _workload.Estimate(Plan.Folds.Length, Plan.IsWanted, HoldsOut ? Plan.Points.Count : 0, isWhole);

    /// <inheritdoc cref="LeaveOneOutStages.Stages"/>
    public IEnumerable<Stage> LeavingOutStages(PosteriorData posterior, RuleData? rule) =>
        LeftOut is null || IsRestored ? [] : LeftOut.Stages(posterior, rule);

    /// <param name="rule">The few draws that predict for all; null for none.</param>
    public IEnumerable<Stage> HeldOutStages(PosteriorData posterior, RuleData? rule) =>
        HoldsOut && !IsRestored ? HeldOut(posterior.At(rule), rule) : [];

    /// <summary>Null when the job wants no validation.</summary>
    public byte[]? Save() =>
        LeftOut is null ? null : Packing.Pack(new SavedVerdicts(LeftOut.Verdicts, LeftOut.Refitted, HoldsOut ? Verdicts : []));

    public void Restore(byte[] packed)
    {
        SavedVerdicts saved = Packing.Unpack<SavedVerdicts>(packed);
        LeftOut!.Restore(saved.LeftOut, saved.Refitted);
        saved.HeldOut.CopyTo(Verdicts, 0);
        IsRestored = true;
    }

    private static int[] Sample(int[] places) => [.. places.Where((_, i) => i % (1 + places.Length / DrawWeighing.MostPlaces) == 0)];

    private IEnumerable<Stage> HeldOut(PosteriorData main, RuleData? rule)
    {
        int[][] training = Array.ConvertAll(Plan.Folds, Training);
        var refits = new PosteriorSampling(_job, _job.Spec.Mcmc, training, RandomUse.Refits);
        foreach (Stage stage in training.Length > 0 ? refits.Stages("Refitting folds") : [])
        {
            yield return stage;
        }

        TileData PlacesOf(int fold) => TileData.Of(Plan.Points.Positions, _covariates, Sample(Plan.Folds[fold]));
        var weighing = new DrawWeighing(
            _job,
            [.. training.Select((rows, fold) => new FitInUse(refits.Posterior(fold), rows, PlacesOf(fold)))]
        );
        foreach (Stage stage in weighing.Stages())
        {
            yield return stage;
        }

        // A fold of −1 is the main fit.
        int Draws(int fold) => (fold < 0 ? rule : weighing[fold]?.Rule)?.Draws.Length ?? _job.DrawCount;
        (int Fold, int[] Places)[] tiles =
        [
            .. Plan.Groups.SelectMany(group =>
                _workload.Tiles(group.Places.Length, Draws(group.Fold)).Cut(group.Places).Select(tile => (group.Fold, tile))
            ),
        ];
        double[][] observed = [.. _job.Responses.Select(response => response.Values(Plan.Points))];
        HeldOutTile Tile(int fold, int[] places)
        {
            PosteriorData? own = fold < 0 ? null : refits.Posterior(fold).At(weighing[fold]?.Rule);
            return new(
                TileData.Of(Plan.Points.Positions, _covariates, places),
                [.. observed.Select(values => places.Select(place => values[place]).ToArray())],
                fold < 0 ? null : training[fold],
                own?.Draws,
                own?.Weights
            );
        }

        yield return new Stage
        {
            Title = "Validating",
            Worker = WorkerKind.Tile,
            Kernel = HeldOutKernel.Name,
            Input = Packing.Pack(main),
            Units = tiles.Length,
            UnitInput = unit => Packing.Pack(Tile(tiles[unit].Fold, tiles[unit].Places)),
            Fold = (unit, outputs) =>
            {
                foreach ((int place, Verdict[] verdicts) in tiles[unit].Places.Zip(Packing.Unpack<Verdict[][]>(outputs[0])))
                {
                    Verdicts[place] = verdicts;
                }
            },
        };
    }

    private int[] Training(int[] fold) => [.. Enumerable.Range(0, _job.Data.Count).Except(fold)];

    private void RequireEstimableFolds()
    {
        foreach ((int[] fold, Response response) in Plan.Folds.SelectMany(fold => _job.Responses.Select(response => (fold, response))))
        {
            SpatialModel model = response.Model.Subset(Training(fold));
            string rows = _job.Data.Names.List(fold.Select(place => _job.Data.Rows[place]));
            response.RequireEstimable($"{_job.Data.Source}, when 'validate' holds out {rows}", model.Design, model.Response);
        }
    }
}
