using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Scheduling;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>Predicts observations that kriging has not seen: with the model held fixed, or fitted again without each fold.</summary>
internal sealed class KrigingValidation
{
    /// <summary>To score a prediction whose CRPS has no closed form.</summary>
    private const double ScoringSeconds = 2e-5;

    private readonly Survey _survey;
    private readonly Search _search;

    /// <summary>For each response, at each of the plan's points.</summary>
    private readonly double[][] _observed;

    /// <summary>For each fold, the rest of the data and its fit; none unless the job refits.</summary>
    private readonly (Survey Others, Variography Variography)[] _refits;
    private bool _isRestored;

    /// <param name="spec">With its validation and its way of fitting settled.</param>
    public KrigingValidation(Survey survey, ModelledSpec spec, Search search)
    {
        _survey = survey;
        _search = search;
        RandomStream random = new RandomStream(spec.Seed).Split((int)GeostatisticsRandom.Folds);
        Plan = new(
            survey.Inputs,
            spec.Validate!,
            survey.Workspace,
            survey.Data,
            survey.Responses,
            table => survey.Read(table, table.Filter(null)),
            random
        );
        survey.Inputs.Refuse(
            (
                "validate.refit",
                Plan.Refits && spec.Fit is null,
                "every number of the model is given, so there is nothing to fit again. Remove this key."
            )
        );
        _observed = Array.ConvertAll(survey.Responses, response => Plan.IsWanted ? response.Values(Plan.Points) : []);
        _refits = Plan.Refits ? Array.ConvertAll(Plan.Folds, fold => Refit(spec, fold)) : [];
        Verdicts = Plan.NewVerdicts(_observed.Length);
    }

    public ValidationPlan Plan { get; }

    /// <summary>For each of the plan's points, each response. Empty when the job wants no validation.</summary>
    public Verdict[][] Verdicts { get; }

    public double Seconds =>
        Plan.Groups.Sum(group =>
            _search.SetUpSeconds + group.Places.Length * SecondsPerPoint
        ) + _refits.Sum(refit => refit.Variography.FitPlan.Seconds);

    public double Jitter { get; private set; }

    /// <summary>Of the last tile.</summary>
    public Adaptation Adaptation { get; private set; }

    private double SecondsPerPoint =>
        _search.SecondsPerTarget() + (_survey.Transforms.All(transform => transform.IsLinear) ? 0 : ScoringSeconds);

    /// <summary>Only a validation that refits is worth keeping. Any other costs less than the map.</summary>
    public byte[]? Save() =>
        Plan.Refits ? Packing.Pack(new KrigedVerdicts(Verdicts, Jitter, Adaptation.Variance, Adaptation.Direction)) : null;

    public void Restore(byte[] packed)
    {
        Take([.. Enumerable.Range(0, Verdicts.Length)], packed);
        _isRestored = true;
    }

    public IEnumerable<Stage> Stages(AveragedModel[] models) =>
        !Plan.IsWanted || _isRestored ? []
        : Plan.Refits ? Lockstep.Of(Plan.Folds.Zip(_refits, (fold, refit) => Refitting(fold, refit.Others, refit.Variography)))
        : [Predicting(_survey, models, Plan.Folds, Plan.Groups)];

    public void Write(ResultFolder results)
    {
        if (Plan.IsWanted)
        {
            ValidationTable.Write(results, Plan, _survey.Responses, (place, a) => Verdicts[place][a].ToScore());
            _survey.Inputs.Warnings.AddRange(_survey.Responses.SelectMany((_, a) => Warnings(a)));
        }
    }

    private (Survey Others, Variography Variography) Refit(ModelledSpec spec, int[] fold)
    {
        // What a refit warns of has been said of the whole data.
        var inputs = new JobInputs(_survey.Inputs, _survey.Inputs.Document);
        try
        {
            var rest = new Survey(inputs, spec, _survey, [.. Enumerable.Range(0, _survey.Data.Count).Except(fold)]);
            return (rest, new Variography(rest, spec));
        }
        catch (InputException fault)
        {
            throw new InputException(
                $"{fault.Message} (When 'validate' refits without {_survey.Data.Names.List(_survey.Data.Rows.At(fold))}.)",
                fault
            );
        }
    }

    private IEnumerable<Stage> Refitting(int[] fold, Survey rest, Variography variography)
    {
        const string Title = "Refitting folds";
        foreach (Stage stage in variography.Stages(isShown: false))
        {
            yield return stage with { Title = Title };
        }

        yield return Predicting(rest, variography.Models, [], [(-1, fold)]) with { Title = Title };
    }

    /// <param name="from">The observations, and the designs that they have fixed.</param>
    private Stage Predicting(Survey from, AveragedModel[] models, int[][] folds, IEnumerable<(int Fold, int[] Places)> groups)
    {
        (int Fold, int[] Places)[] tiles =
        [
            .. groups.SelectMany(group =>
                Tiling
                    .ByTime(group.Places.Length, SecondsPerPoint, Math.Max(Tiling.LeastSeconds, _search.SetUpSeconds))
                    .Cut(group.Places)
                    .Select(tile => (group.Fold, tile))
            ),
        ];
        KrigingTask Task(int fold, int[] places)
        {
            if (Plan.IsLeaveOneOut)
            {
                return new(null, LeftOut: places);
            }

            Frame points = Plan.Points.Subset(places);
            var targets = new KrigingTargets(points.Positions, from.Columns(points), Quantity.Observation);
            return new(TargetData.Of(targets), Array.ConvertAll(_observed, values => values.At(places)), Fold: fold);
        }

        return new()
        {
            Title = "Validating",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(
                new KrigingPlan(KrigingData.Of(from.Observations, models, _search.Neighbourhood, folds), _survey.Transforms)
            ),
            Units = tiles.Length,
            UnitInput = unit => Packing.Pack(Task(tiles[unit].Fold, tiles[unit].Places)),
            Fold = (unit, outputs) => Take(tiles[unit].Places, outputs[0]),
        };
    }

    private void Take(int[] places, byte[] packed)
    {
        KrigedVerdicts kriged = Packing.Unpack<KrigedVerdicts>(packed);
        Jitter = Math.Max(Jitter, kriged.Jitter);
        Adaptation = kriged.Adaptation;
        foreach ((int place, Verdict[] verdicts) in places.Zip(kriged.Verdicts))
        {
            Verdicts[place] = verdicts;
        }
    }

    private IEnumerable<string> Warnings(int a)
    {
        string name = _survey.Responses[a].Name;
        if (Plan.Points.RowsWhere(place => !double.IsNaN(Verdicts[place][a].Observed) && !Verdicts[place][a].IsScored) is { } rows)
        {
            yield return $"{Plan.Points.Source}, {rows}: validation could not predict {name}, because no other observation is near enough, or those that are do not determine the trend. The scores leave those out.";
        }
    }
}
