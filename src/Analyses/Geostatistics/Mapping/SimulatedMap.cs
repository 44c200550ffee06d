using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Gaussian realisations at the targets, and their summaries. Each unit spans all the targets, so there are no seams.</summary>
internal sealed class SimulatedMap : IMapping
{
    /// <summary>The points times the responses, of which each thread holds a batch.</summary>
    private const long MostNodes = 2_000_000;

    /// <summary>The targets times the layers and the realisations, all of which the coordinator holds.</summary>
    private const long MostValues = 500_000_000;
    private const int LeastOrder = 4,
        MostOrder = 8,
        Shown = 3;

    private readonly Survey _survey;
    private readonly Search _search;
    private readonly Destinations _places;
    private readonly SimulateSpec _spec;

    /// <summary>For each response, its layers of <see cref="BlockAverages"/>.</summary>
    private readonly Realisations[][] _layers;

    public SimulatedMap(Survey survey, Search search, Destinations places, SimulateSpec spec)
    {
        (_survey, _search, _places, _spec) = (survey, search, places, spec);
        _layers = Array.ConvertAll(survey.Responses, response =>
            Enumerable
                .Range(0, BlockAverages.LayerCount(places.Blocks is not null, response.Formula.Transform))
                .Select(_ => new Realisations(spec.Realisations, response.Observed.Mean))
                .ToArray()
        );
        survey.Inputs.Refuse(
            (
                "keep",
                spec.Keep > spec.Realisations,
                $"there are only {spec.Realisations:N0} realisations. Keep fewer, or raise 'realisations'."
            ),
            (
                "targets",
                Nodes(LeastOrder) > MostNodes,
                $"this gives {Nodes(LeastOrder):N0} values to simulate at once, and the limit is {MostNodes:N0}. Use fewer targets or larger cells."
            ),
            (
                "realisations",
                Values > MostValues,
                $"these hold {Values:N0} values, and the limit is {MostValues:N0}. Ask for fewer, or use fewer targets."
            ),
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
                + 2e-8 * Values;
            return new(seconds, _places.Usable.Bytes + 4 * Values + (500 + local) * nodes, 800 * nodes);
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

    private long Values => (long)_places.Usable.Count * _layers.Sum(layers => layers.Length) * Batches * FieldSimulator.Batch;

    /// <summary>For each batch.</summary>
    private double SecondsPerNode => 6e-7 + (_search.Neighbourhood is null && _spec.Conditional ? 1.5e-9 * _survey.Entries : 0);

    public IEnumerable<Stage> Stages(CovarianceModel model, SurfaceOutput output, ResultFolder results)
    {
        int order = Order(_places.Blocks?.Order(model) ?? 1);
        int[][] units =
        [
            .. Enumerable.Range(0, Batches).Chunk((int)Math.Clamp(0.08 / (SecondsPerNode * (Nodes(order) + _survey.Entries)), 1, 100)),
        ];
        Realisations[] all = [.. _layers.SelectMany(layers => layers)];
        yield return new Stage
        {
            Title = "Simulating",
            Worker = WorkerKind.Replicate,
            Kernel = SimulationKernel.Name,
            Input = Packing.Pack(
                new SimulationPlan(
                    KrigingData.Of(_survey.Observations, [model], _search.Neighbourhood),
                    TargetData.Of(_places.ForSimulation(_places.Usable[..], order)),
                    _places.Blocks?.Supports(_places.Usable[..], order).Select(support => support.Weights).ToArray(),
                    [.. _survey.Responses.Select(response => TransformData.Of(response.Formula.Transform))],
                    _spec.Conditional,
                    _spec.Seed
                )
            ),
            Units = units.Length,
            UnitInput = unit => Packing.Pack(units[unit]),
            Fold = (_, outputs) =>
            {
                RealisationData data = Packing.Unpack<RealisationData>(outputs[0]);
                Jitter = Math.Max(Jitter, data.Jitter);
                foreach ((Realisations layer, byte[] batch) in data.Batches.SelectMany(batch => all.Zip(batch)))
                {
                    layer.Add(batch);
                }
            },
        };

        Summarise(new ResultBuilder(_survey, output));
        if (_spec.Keep > 0)
        {
            WriteKept(results);
        }
    }

    public void Show(Report report, SurfaceOutput output)
    {
        MapImage image = output.Totals.Image;
        MapDrawer maps = MapSections.Drawer(output.Plan, image);
        int[] targets = [.. image.Shown.Select(_places.Usable.RankOf)];
        report.Section("Realisations");
        report.Paragraph(
            "Each is as likely as any other, and as rough as the model says the truth is. The median above is smoother than any of them."
        );
        foreach ((int a, KrigedResponse response) in _survey.Responses.Index())
        {
            double[][] fields =
            [
                .. Enumerable
                    .Range(0, Math.Min(Shown, _spec.Realisations))
                    .Select(r => Array.ConvertAll(targets, target => target < 0 ? double.NaN : Value(a, target, r))),
            ];
            Interval span = MapDrawer.Bulk(fields.SelectMany(field => field));
            report.Show(
                FigureSize.Panel,
                [.. fields.Select((field, r) => maps.Continuous($"{response.Name}: realisation {r + 1}", field, Palette.Values, span))]
            );
        }
    }

    private long Nodes(int order) => (long)_places.Usable.Count * (_places.Blocks?.NodeCount(order) ?? 1) * _layers.Length;

    /// <summary>The order of the blocks' quadrature: as near to the one wanted as there is room for.</summary>
    private int Order(int wanted) =>
        Enumerable
            .Range(LeastOrder, MostOrder - LeastOrder + 1)
            .Last(order => order == LeastOrder || (order <= wanted && Nodes(order) <= MostNodes));

    private double Value(int a, int target, int realisation) =>
        _survey.Responses[a].Formula.Transform.Invert(_layers[a][^1].At(target, realisation));

    private void Summarise(ResultBuilder builder)
    {
        foreach ((int target, int place) in _places.Usable[..].Index())
        {
            for (int a = 0; a < _layers.Length; a++)
            {
                (Realisations[] layers, Transform transform) = (_layers[a], _survey.Responses[a].Formula.Transform);
                var p = new SamplePredictive(layers[^1].Sorted(target));
                (double mean, double sd) = p.Moments(transform);
                (double modelMean, double modelSd) = (layers.Length == 1 ? p : new SamplePredictive(layers[0].Sorted(target))).Moments(
                    Transform.Identity
                );
                ReadOnlySpan<double> summaries =
                [
                    mean,
                    sd,
                    transform.Invert(p.Quantile(0.025)),
                    transform.Invert(p.Quantile(0.5)),
                    transform.Invert(p.Quantile(0.975)),
                    modelMean,
                    modelSd,
                ];
                summaries.CopyTo(builder.Summaries[a]);
                for (int t = 0; t < builder.Thresholds[a].Length; t++)
                {
                    builder.Exceedances[a][t] = p.AtLeast(layers[^1].Least(builder.Thresholds[a][t]));
                }
            }

            builder.Add(place);
        }

        builder.WarnOfEmptyResults();
    }

    private void WriteKept(ResultFolder results)
    {
        string[][] groups =
        [
            .. _survey.Responses.SelectMany(response => Enumerable.Range(1, _spec.Keep).Select(r => new[] { response.Name, $"{r}" })),
        ];
        using ITargetWriter writer = _places.Usable.Set.Open(results, new("realisations", ["response", "realisation"], groups, ["value"]));
        double[] values = new double[groups.Length];
        foreach ((int target, int place) in _places.Usable[..].Index())
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Value(i / _spec.Keep, target, i % _spec.Keep);
            }

            writer.Write(place, values);
        }

        writer.Complete();
    }
}
