using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>Predicts observations that kriging has not seen, with the model held fixed.</summary>
internal sealed class KrigingValidation
{
    private readonly Survey _survey;
    private readonly Search _search;
    private readonly (int Fold, int[] Places)[] _tiles;

    /// <summary>For each response, at each of the plan's points.</summary>
    private readonly double[][] _observed;
    private readonly NormalPredictive[][] _predicted;

    public KrigingValidation(Survey survey, ValidationSpec spec, Search search, long seed)
    {
        (_survey, _search) = (survey, search);
        RandomStream random = new RandomStream(seed).Split((int)GeostatisticsRandom.Folds);
        Plan = new(
            survey.Inputs,
            spec,
            survey.Workspace,
            survey.Data,
            survey.Responses,
            table => survey.Read(table, table.Filter(null)),
            random
        );
        _observed = Array.ConvertAll(survey.Responses, response => Plan.IsWanted ? response.Values(Plan.Points) : []);
        _predicted = Array.ConvertAll(_observed, values => new NormalPredictive[values.Length]);
        _tiles =
        [
            .. Plan.Groups.SelectMany(group =>
                Tiling.ByTime(group.Places.Length, search.SecondsPerTarget()).Cut(group.Places).Select(tile => (group.Fold, tile))
            ),
        ];
    }

    public ValidationPlan Plan { get; }

    public double Seconds => Plan.Groups.Sum(group => _search.SetUpSeconds + group.Places.Length * _search.SecondsPerTarget());

    public double Jitter { get; private set; }

    /// <summary>Of the last tile.</summary>
    public Adaptation Adaptation { get; private set; }

    public IEnumerable<Stage> Stages(CovarianceModel model, ResultFolder results)
    {
        if (!Plan.IsWanted)
        {
            yield break;
        }

        var points = new KrigingTargets(Plan.Points.Sites, Plan.IsLeaveOneOut ? [] : _survey.Columns(Plan.Points), Quantity.Observation);
        yield return new Stage
        {
            Title = "Validating",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(KrigingData.Of(_survey.Observations, [model], _search.Neighbourhood, Plan.Folds)),
            Units = _tiles.Length,
            UnitInput = unit =>
                Packing.Pack(
                    Plan.IsLeaveOneOut
                        ? new KrigingTask(null, _tiles[unit].Places)
                        : new KrigingTask(TargetData.Of(points.Subset(_tiles[unit].Places)), Fold: _tiles[unit].Fold)
                ),
            Fold = (unit, outputs) =>
            {
                EstimateData estimates = Packing.Unpack<EstimateData>(outputs[0]);
                (Jitter, Adaptation) = (Math.Max(Jitter, estimates.Jitter), estimates.Adaptation);
                foreach ((int i, int place) in _tiles[unit].Places.Index())
                {
                    for (int a = 0; a < _predicted.Length; a++)
                    {
                        _predicted[a][place] = new(estimates.Means[a][i], estimates.Sds[a][i]);
                    }
                }
            },
        };

        ValidationTable.Write(results, Plan, _survey.Responses, (place, a) => _predicted[a][place].Score(_observed[a][place]));
        _survey.Inputs.Warnings.AddRange(_survey.Responses.SelectMany((_, a) => Warnings(a)));
    }

    /// <summary>The points at which a response was both observed and predicted.</summary>
    public ForecastScore[] Points(int a) =>
        [
            .. _predicted[a]
                .Zip(_observed[a])
                .Where(point => !double.IsNaN(point.First.Mean + point.Second))
                .Select(point => point.First.Score(point.Second)),
        ];

    private IEnumerable<string> Warnings(int a)
    {
        string name = _survey.Responses[a].Name;
        if (Plan.Points.RowsWhere(place => !double.IsNaN(_observed[a][place]) && double.IsNaN(_predicted[a][place].Mean)) is { } rows)
        {
            yield return $"{Plan.Points.Source}, {rows}: validation could not predict {name}, because no other observation is near enough, or those that are do not determine the trend. The scores leave those out.";
        }
    }
}
