using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Chooses among fitted models by the CRPS of leave-one-out predictions of the data.</summary>
/// <remarks>Among many observations a sample is left out, and the trend's residuals are kriged from neighbours.</remarks>
internal sealed class ModelComparison(Survey survey, VariogramFit fit)
{
    private const int MostGlobal = 1500;
    private const int MostRows = 5000;
    private const int Neighbours = 32;

    private readonly Candidate[] _candidates = fit.Candidates;

    /// <summary>
    /// An average may have scales of its own, on which the residuals would mean nothing. It approximates global kriging instead.
    /// </summary>
    private readonly bool _isLocal = survey.Entries > MostGlobal && fit.Average is null;
    private readonly int[] _rows = Samples.Thin(survey.Data.Count, MostRows);

    /// <summary>For each candidate and row, each response.</summary>
    private readonly Verdict[][][] _verdicts = new Verdict[fit.Candidates.Length][][];

    public IReadOnlyList<Candidate> Candidates => _candidates;

    public string Method =>
        _isLocal
            ? $"leaving out {_rows.Length:N0} rows in turn, each predicted from its {Neighbours} nearest neighbours"
            : "leaving out each row in turn";

    /// <summary>The scores of each candidate, for each response.</summary>
    public ValidationScores[][] Scores { get; private set; } = [];

    /// <summary>For each candidate, its mean CRPS, with each response in units of its residuals' standard deviation.</summary>
    public double[] Losses { get; private set; } = [];

    public int Chosen { get; private set; }

    /// <summary>The candidate with the least loss.</summary>
    public int Best { get; private set; }

    public static double Seconds(Survey survey) =>
        3 * Search.FactorisationSeconds(Math.Min(survey.Entries, MostGlobal)) + 4e-7 * survey.Entries;

    /// <summary>A candidate's <see cref="ModelFit.Criterion"/>, on terms that all of them share.</summary>
    public double Criterion(int m) => fit.Deviances?[m] ?? _candidates[m].Fit.Criterion;

    public IEnumerable<Stage> Stages()
    {
        Observations data = !_isLocal
            ? survey.Observations
            : new(
                survey.Data.Positions,
                [.. survey.Responses.Select(response => new ObservedResponse(response.Residuals, [.. response.Observed.Design.Take(1)], 0))]
            );
        Neighbourhood? near = survey.Entries > MostGlobal ? new(Neighbours, IsVecchia: !_isLocal) : null;
        var kriging = KrigingData.Of(data, _candidates.Select(candidate => new AveragedModel(candidate.Model, candidate.Scale, 1)), near);
        yield return new Stage
        {
            Title = "Comparing models",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(new KrigingPlan(kriging, [.. survey.Responses.Select(_ => TransformData.Of(Transform.Identity))])),
            Units = _candidates.Length,
            UnitInput = unit => Packing.Pack(new KrigingTask(null, LeftOut: _rows, Model: unit)),
            Fold = (unit, outputs) => _verdicts[unit] = Packing.Unpack<KrigedVerdicts>(outputs[0]).Verdicts,
        };

        // A mean of neighbours would be spatial, so among residuals the regression predicts zero.
        ForecastScore Score(int m, int a, int i) =>
            _isLocal && !_candidates[m].IsSpatial
                ? new NormalPredictive(0, survey.Responses[a].Sd).Score(_verdicts[m][i][a].Observed)
                : _verdicts[m][i][a].ToScore();
        int[] Scored(int a) => [.. Enumerable.Range(0, _rows.Length).Where(i => _verdicts.All(own => own[i][a].IsScored))];
        int[][] scored = [.. survey.Responses.Select((_, a) => Scored(a))];
        ForecastScore[][][] points =
        [
            .. _candidates.Select((_, m) => scored.Select((own, a) => Array.ConvertAll(own, i => Score(m, a, i))).ToArray()),
        ];
        double[][] losses = Array.ConvertAll(points, model =>
            model.SelectMany((own, a) => own.Select(point => point.Crps / survey.Responses[a].Sd)).ToArray()
        );
        Scores = Array.ConvertAll(points, model => Array.ConvertAll(model, ValidationScores.Of));
        Losses = Array.ConvertAll(losses, loss => loss.Average());
        (Chosen, Best) = ModelChoice.Choose([.. _candidates.Select(candidate => candidate.Template.FreeCount)], losses);
        Chosen = fit.Best ?? Chosen;
    }
}
