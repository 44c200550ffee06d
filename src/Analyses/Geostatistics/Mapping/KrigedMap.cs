using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Kriging at the targets. Tiles give a mean and a standard deviation, from which the rest follows as they are folded.</summary>
internal sealed class KrigedMap : IMapping
{
    private readonly Survey _survey;
    private readonly Search _search;
    private readonly Destinations _places;
    private readonly NormalMixture _scratch = new(1);

    public KrigedMap(Survey survey, Search search, Destinations places)
    {
        (_survey, _search, _places) = (survey, search, places);
        survey.Inputs.Warnings.AddRange(
            survey
                .Responses.Where(response => places.Blocks is not null && response.Formula.Transform.Power != 1)
                .Select(response =>
                    $"Block kriging averages {response.Formula.Left}. The results for {response.Name} undo that transform, which gives "
                    + $"{(response.Formula.Transform.Power == 0 ? "a geometric" : "a power")} mean, not the arithmetic one. 'kind: simulate' gives the arithmetic mean."
                )
        );
    }

    public Cost Cost =>
        new(
            _search.SetUpSeconds + _places.Usable.Count * (SecondsPerTarget(CentredBlocks.LeastOrder) + 1.5e-6),
            _places.Usable.Bytes,
            10_000_000
        );

    public double Jitter { get; private set; }

    public Adaptation Adaptation { get; private set; }

    public string Method =>
        "Kriging gives a normal distribution on each formula's scale. Its quantiles and class probabilities carry over to the data's scale "
        + "exactly, and the mean and standard deviation there are those of the back-transformed distribution.";

    public IEnumerable<Stage> Stages(CovarianceModel model, SurfaceOutput output, ResultFolder results)
    {
        int order = _places.Blocks?.Order(model) ?? 1;
        Tiling tiles = Tiling.ByTime(_places.Usable.Count, SecondsPerTarget(order));
        var builder = new ResultBuilder(_survey, output);
        yield return new Stage
        {
            Title = "Kriging",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(KrigingData.Of(_survey.Observations, [model], _search.Neighbourhood)),
            Units = tiles.Count,
            UnitInput = unit => Packing.Pack(new KrigingTask(TargetData.Of(_places.ForKriging(_places.Usable[tiles[unit]], order)))),
            Fold = (unit, outputs) => Fold(_places.Usable[tiles[unit]], Packing.Unpack<EstimateData>(outputs[0]), builder),
        };

        builder.WarnOfEmptyResults();
    }

    public void Show(Report report, SurfaceOutput output) { }

    private double SecondsPerTarget(int order) =>
        _search.SecondsPerTarget(_places.Blocks?.NodeCount(order) ?? 1)
        + (
            _places.Blocks is PolygonBlocks
                ? 2e-4 + 7 * (_search.Neighbourhood is null ? 0 : _search.SecondsPerTarget(PolygonTargets.Nodes))
                : 0
        );

    private void Fold(int[] places, EstimateData estimates, ResultBuilder builder)
    {
        (Jitter, Adaptation) = (Math.Max(Jitter, estimates.Jitter), estimates.Adaptation);
        for (int i = 0; i < places.Length; i++)
        {
            for (int a = 0; a < _survey.Responses.Length; a++)
            {
                (NormalPredictive p, Transform transform) = (
                    new(estimates.Means[a][i], estimates.Sds[a][i]),
                    _survey.Responses[a].Formula.Transform
                );
                (double mean, double sd) = double.IsNaN(p.Mean) ? (double.NaN, double.NaN) : p.Moments(transform, _scratch);
                ReadOnlySpan<double> summaries =
                [
                    mean,
                    sd,
                    transform.Invert(p.Lower),
                    transform.Invert(p.Mean),
                    transform.Invert(p.Upper),
                    p.Mean,
                    p.Sd,
                ];
                summaries.CopyTo(builder.Summaries[a]);
                for (int t = 0; t < builder.Thresholds[a].Length; t++)
                {
                    builder.Exceedances[a][t] = p.AtLeast(builder.Thresholds[a][t]);
                }
            }

            builder.Add(places[i]);
        }
    }
}
