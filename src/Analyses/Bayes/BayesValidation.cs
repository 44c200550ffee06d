using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The stages of a job's validation, and their verdicts. Leave-one-out runs beside any other method, for its elpd.</summary>
internal sealed class BayesValidation
{
    private readonly BayesJob _job;
    private readonly Workload _workload;
    private readonly double[][][] _covariates = [];
    private readonly double[][] _observed = [];

    /// <summary>The tiles of points to predict, each with its fold, or −1 for the main fit.</summary>
    private readonly (int Fold, int[] Places)[] _tiles = [];

    public BayesValidation(BayesJob job)
    {
        (_job, _workload) = (job, new Workload(job));
        Plan = new ValidationPlan(
            job.Inputs,
            job.Spec.Validate,
            job.Workspace,
            job.Data,
            job.Responses,
            table => job.Read(table, table.Filter(null)),
            new RandomStream(job.Spec.Seed).Split((int)RandomUse.Folds)
        );
        RequireEstimableFolds();
        bool holdsOut = Plan.IsWanted && !Plan.IsLeaveOneOut;
        if (holdsOut)
        {
            (_covariates, _observed) = (job.CovariatesAt(Plan.Points), [.. job.Responses.Select(response => response.Values(Plan.Points))]);
            _tiles =
            [
                .. Plan.Groups.SelectMany(group =>
                    _workload.Tiles(group.Places.Length).Cut(group.Places).Select(tile => (group.Fold, tile))
                ),
            ];
        }

        Verdicts = new Verdict[Plan.IsWanted ? Plan.Points.Count : 0][];
        LeftOut = holdsOut ? new Verdict[job.Data.Count][] : Verdicts;
    }

    public ValidationPlan Plan { get; }

    /// <summary>For each of <see cref="ValidationPlan.Points"/>, each response. Empty when the job wants no validation.</summary>
    public Verdict[][] Verdicts { get; }

    /// <summary>For each observation, each response, by leave-one-out.</summary>
    public Verdict[][] LeftOut { get; }

    public Cost Cost =>
        _workload.Estimate(
            Plan.Folds.Length,
            Plan.IsWanted ? (_workload.LeaveOneOutTiles.Count + _tiles.Length, LeftOut.Length + _tiles.Sum(t => t.Places.Length)) : (0, 0)
        );

    public IEnumerable<Stage> Stages(PosteriorData posterior)
    {
        if (!Plan.IsWanted)
        {
            yield break;
        }

        byte[] input = Packing.Pack(posterior);
        Tiling blocks = _workload.LeaveOneOutTiles;
        yield return new Stage
        {
            Title = "Leave-one-out",
            Worker = WorkerKind.Tile,
            Kernel = LeaveOneOutKernel.Name,
            Input = input,
            Units = blocks.Count,
            UnitInput = unit => Packing.Pack<int[]>([blocks[unit].Start.Value, blocks[unit].End.Value - blocks[unit].Start.Value]),
            Fold = (unit, outputs) => Packing.Unpack<Verdict[][]>(outputs[0]).CopyTo(LeftOut, blocks[unit].Start.Value),
        };

        var refits = new ChainStage(_job, [.. Plan.Folds.Select(Training)], RandomUse.Refits);
        if (Plan.Folds.Length > 0)
        {
            yield return refits.Stage("Refitting folds");
        }

        if (_tiles.Length > 0)
        {
            yield return new Stage
            {
                Title = "Validating",
                Worker = WorkerKind.Tile,
                Kernel = HeldOutKernel.Name,
                Input = input,
                Units = _tiles.Length,
                UnitInput = unit => Packing.Pack(Tile(_tiles[unit].Fold, _tiles[unit].Places, refits)),
                Fold = (unit, outputs) =>
                {
                    foreach ((int place, Verdict[] verdicts) in _tiles[unit].Places.Zip(Packing.Unpack<Verdict[][]>(outputs[0])))
                    {
                        Verdicts[place] = verdicts;
                    }
                },
            };
        }
    }

    private HeldOutTile Tile(int fold, int[] places, ChainStage refits) =>
        new(
            TileData.Of(Plan.Points.Sites, _covariates, places),
            [.. _observed.Select(values => places.Select(place => values[place]).ToArray())],
            fold < 0 ? null : Training(Plan.Folds[fold]),
            fold < 0 ? null : refits.Posterior(fold).Thin(_job.MappingDraws).Draws
        );

    private int[] Training(int[] fold) => [.. Enumerable.Range(0, _job.Data.Count).Except(fold)];

    private void RequireEstimableFolds()
    {
        foreach ((int[] fold, Response response) in Plan.Folds.SelectMany(fold => _job.Responses.Select(response => (fold, response))))
        {
            SpatialModel model = response.Model.Subset(Training(fold));
            string rows = JobInputs.RowList(fold.Select(place => _job.Data.Rows[place]));
            response.RequireEstimable($"{_job.Data.Source}, when 'validate' holds out {rows}", model.Design, model.Response);
        }
    }
}
