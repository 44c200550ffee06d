using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Gaussian realisations at the targets, and their summaries. Each unit spans all the targets, so there are no seams.</summary>
internal sealed class SimulatedMap : IMapping
{
    /// <summary>The points times the responses, of which each thread holds a batch.</summary>
    private const long MostNodes = 2_000_000;

    /// <summary>The targets times the layers and the realisations, all of which wait in the job's storage.</summary>
    private const long MostValues = 500_000_000;
    private const int LeastOrder = 4,
        MostOrder = 8;

    /// <summary>To sort one realisation into its place at a target, and undo its transform.</summary>
    private const double SecondsPerValue = 2e-8;

    private readonly Survey _survey;
    private readonly Search _search;
    private readonly Destinations _places;
    private readonly SimulateSpec _spec;

    /// <summary>Of <see cref="BlockAverages"/>, over all responses.</summary>
    private readonly int _layers;

    public SimulatedMap(Survey survey, Search search, Destinations places, SimulateSpec spec)
    {
        _survey = survey;
        _search = search;
        _places = places;
        _spec = spec;
        _layers = survey.Responses.Sum(response => BlockAverages.LayerCount(places.Blocks is not null, response.Formula.Transform));
        RequireRoom();
        survey.Inputs.Refuse(
            (
                "conditional",
                !spec.Conditional
                    && search.Neighbourhood is null
                    && survey.Entries > Search.MostGlobal
                    && survey.Responses.Any(response => response.Spec.Mean is null),
                $"an unconditional field of several responses takes its trend from at most {Search.MostGlobal:N0} observations. Give each response a 'mean', or use part of the data."
            )
        );
    }

    public Cost Cost
    {
        get
        {
            long nodes = Nodes(Order(CentredBlocks.LeastOrder)),
                local = _search.Neighbourhood is null || !_spec.Conditional ? 0 : 8L * _search.Order;
            double seconds =
                _search.SetUpSeconds
                + nodes * (4e-6 + (local > 0 ? _search.SecondsPerTarget() : 0) + Batches * SecondsPerNode)
                + SecondsPerValue * Values;
            return new(seconds, _places.Map.SharedBytes + (500 + local) * nodes, 800 * nodes + _places.Map.BytesPerThread);
        }
    }

    public double Jitter { get; private set; }

    public string Method =>
        $"Each of the {_spec.Realisations:N0} realisations is a Gaussian field with the model's covariance, drawn over all the targets at once"
        + (
            _spec.Conditional
                ? ", and tied to the data by kriging its misfit."
                : ". It is not tied to the data, which gives only its trend."
        )
        + $" The maps summarise them, so a probability has a standard error of up to {Display.Number(0.5 / Math.Sqrt(_spec.Realisations), 2)}.";

    private int Batches => (_spec.Realisations + FieldSimulator.Batch - 1) / FieldSimulator.Batch;

    private long Values => _places.Map.CountThroughTime * _layers * Batches * FieldSimulator.Batch;

    /// <summary>For each batch.</summary>
    private double SecondsPerNode => 6e-7 + (_search.Neighbourhood is null && _spec.Conditional ? 1.5e-9 * _survey.Entries : 0);

    public IEnumerable<Stage> Stages(AveragedModel[] models, ResultFolder results)
    {
        // A large grid has been counted only now.
        RequireRoom();
        SurfaceMap surface = _places.Surface;
        int order = Order(models.Max(one => _places.Blocks?.Order(one.Model) ?? 1));
        int batchesEach = (int)Math.Clamp(0.08 / (SecondsPerNode * (Nodes(order) + _survey.Entries)), 1, 100);
        int[][] units = [.. Enumerable.Range(0, Batches).Chunk(batchesEach)];
        var batches = new List<BlobRange[][]>();
        yield return new Stage
        {
            Title = "Simulating",
            Worker = WorkerKind.Replicate,
            Kernel = SimulationKernel.Name,
            Input = Packing.Pack(
                new SimulationPlan(
                    KrigingData.Of(_survey.Observations, models, _search.Neighbourhood),
                    surface.Map.All,
                    _places.Averaging(order),
                    [.. surface.Questions.Select(question => question.Transform)],
                    _spec.Conditional,
                    _spec.Seed,
                    MembersOf(models, Batches)
                )
            ),
            Units = units.Length,
            UnitInput = unit => Packing.Pack(units[unit]),
            Fold = (_, outputs) =>
            {
                RealisationData data = Packing.Unpack<RealisationData>(outputs[0]);
                Jitter = Math.Max(Jitter, data.Jitter);
                batches.AddRange(data.Batches);
            },
        };

        double[] levels = [.. _survey.Responses.Select(response => response.Observed.Mean)];
        byte[] stored = Packing.Pack(new StoredRealisations([.. batches], _spec.Realisations, levels, surface.Shape, surface.Questions));
        double seconds = SecondsPerValue * _layers * _spec.Realisations;
        long bytes = (long)_layers * Batches * RealisationPredictor.BytesPerBatch;
        foreach (
            Stage stage in surface.Stages(
                MapWork.Of("Summarising", RealisationPredictor.Name, stored, surface.Map, seconds, bytes),
                results
            )
        )
        {
            yield return stage;
        }
    }

    public void Show(Report report) =>
        MapSections.WriteRealisations(report, _places.Surface, _places.Surface.Totals, _places.Surface.Row.Drawn);

    /// <summary>The model of each batch. More batches leave the first ones as they were.</summary>
    public static int[] MembersOf(AveragedModel[] models, int batches) =>
        Weighting.At(Array.ConvertAll(models, one => one.Weight), Enumerable.Range(0, batches).Select(Weighting.GoldenShare));

    private long Nodes(int order) => _places.Map.CountThroughTime * (_places.Blocks?.NodeCount(order) ?? 1) * _layers;

    /// <summary>The order of the blocks' quadrature: as near to the one wanted as there is room for.</summary>
    private int Order(int wanted) =>
        Enumerable
            .Range(LeastOrder, MostOrder - LeastOrder + 1)
            .Last(order => order == LeastOrder || (order <= wanted && Nodes(order) <= MostNodes));

    private void RequireRoom() =>
        _survey.Inputs.Refuse(
            (
                "targets",
                Nodes(LeastOrder) > MostNodes,
                $"this gives {Nodes(LeastOrder):N0} values to simulate at once, and the limit is {MostNodes:N0}. Use fewer targets or larger cells."
            ),
            (
                "realisations",
                Values > MostValues,
                $"these hold {Values:N0} values, and the limit is {MostValues:N0}. Ask for fewer, or use fewer targets."
            )
        );
}
