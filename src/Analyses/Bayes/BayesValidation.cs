using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The stages of a job's validation, and their verdicts. Leave-one-out runs beside any other method, for its elpd.</summary>
internal sealed class BayesValidation
{
    private const int DefaultFolds = 10;

    private readonly BayesJob _job;
    private readonly Workload _workload;
    private readonly bool _wanted;
    private readonly int[][] _folds = [];
    private readonly double[][][] _covariates = [];
    private readonly double[][] _observed = [];

    /// <summary>The tiles of points to predict, each with its fold, or −1 for the main fit.</summary>
    private readonly (int Fold, int[] Places)[] _tiles = [];

    public BayesValidation(BayesJob job)
    {
        (_job, _workload, Points) = (job, new Workload(job), job.Data);
        ValidationSpec spec = job.Spec.Validate;
        if (new object?[] { spec.Method, spec.Folds ?? spec.Blocks, spec.File }.Count(choice => choice is not null) != 1)
        {
            throw job.Inputs.Error("validate", "choose one of loo, none, {folds: k}, {blocks: size} and {file: held-out.csv}.");
        }

        _wanted = spec.Method != "none";
        Method = "leave-one-out cross-validation";
        if (spec.File is { } file)
        {
            (Points, Method) = (ReadHeldOut(file), $"the held-out points of {file}");
        }
        else if (spec.Method is null)
        {
            _folds = Folds.Deal(
                job.Data.Sites,
                spec.Folds ?? DefaultFolds,
                spec.Blocks,
                new RandomStream(job.Spec.Seed).Split((int)RandomUse.Folds)
            );
            Method =
                $"{_folds.Length}-fold cross-validation{(spec.Blocks is double size ? $" in blocks of side {Display.Number(size)}" : "")}";
            RequireEstimableFolds();
        }

        if (spec.Method is null)
        {
            (_covariates, _observed) = (job.CovariatesAt(Points), [.. job.Responses.Select(response => response.Values(Points))]);
            _tiles = spec.File is null ? [.. _folds.SelectMany(Cut)] : [.. Cut([.. Enumerable.Range(0, Points.Count)], -1)];
        }

        Verdicts = new Verdict[_wanted ? Points.Count : 0][];
        LeftOut = spec.Method is null ? new Verdict[job.Data.Count][] : Verdicts;
    }

    public string Method { get; }

    /// <summary>The points that are predicted: the data, or the held-out file's.</summary>
    public Frame Points { get; }

    /// <summary>For each of <see cref="Points"/>, each response. Empty when the job wants no validation.</summary>
    public Verdict[][] Verdicts { get; }

    /// <summary>For each observation, each response, by leave-one-out.</summary>
    public Verdict[][] LeftOut { get; }

    public Cost Cost =>
        _workload.Estimate(
            _folds.Length,
            _wanted ? (_workload.LeaveOneOutTiles.Count + _tiles.Length, LeftOut.Length + _tiles.Sum(t => t.Places.Length)) : (0, 0)
        );

    public IEnumerable<Stage> Stages(PosteriorData posterior)
    {
        if (!_wanted)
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

        var refits = new ChainStage(_job, [.. _folds.Select(Training)], RandomUse.Refits);
        if (_folds.Length > 0)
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
            TileData.Of(Points.Sites, _covariates, places),
            [.. _observed.Select(values => places.Select(place => values[place]).ToArray())],
            fold < 0 ? null : Training(_folds[fold]),
            fold < 0 ? null : refits.Posterior(fold).Draws
        );

    private IEnumerable<(int Fold, int[] Places)> Cut(int[] places, int fold)
    {
        Tiling tiles = _workload.Tiles(places.Length);
        return Enumerable.Range(0, tiles.Count).Select(tile => (fold, places[tiles[tile]]));
    }

    private int[] Training(int[] fold) => [.. Enumerable.Range(0, _job.Data.Count).Except(fold)];

    private void RequireEstimableFolds()
    {
        if (_folds.Length < 2)
        {
            throw _job.Inputs.Error(
                "validate.blocks",
                "one block holds all the data. Use smaller blocks; the unit is that of the working system."
            );
        }

        foreach ((int[] fold, Response response) in _folds.SelectMany(fold => _job.Responses.Select(response => (fold, response))))
        {
            SpatialModel model = response.Model.Subset(Training(fold));
            string rows = JobInputs.RowList(fold.Select(place => _job.Data.Rows[place]));
            response.RequireEstimable($"{_job.Data.Source}, when 'validate' holds out {rows}", model.Design, model.Response);
        }
    }

    private Frame ReadHeldOut(InputPath file)
    {
        var table = new PlaceTable(_job.Inputs, "validate", file, new TargetsSpec(), _job.Workspace.Data);
        Variables variables = _job.Covariates.With(_job.Responses.Select(response => response.Name));
        Frame frame = Samples.Complete(_job.Inputs, variables.Read(table, table.Filter(null), _job.Workspace.System));
        _job.Workspace.RequireNear(file.Path, Statistics.Geometry.Box.Around(frame.Sites));
        double[][] columns = [.. _job.CovariatesAt(frame).SelectMany(design => design)];
        return frame.RowsWhere(place => columns.Any(column => double.IsNaN(column[place]))) is { } rows
            ? throw new InputException($"{file}, {rows}: a factor has a level that the data lacks. Correct or remove those rows.")
            : frame;
    }
}
