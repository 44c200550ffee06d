using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Chooses among fitted models by the CRPS of leave-one-out predictions of the data.</summary>
/// <remarks>Among many observations a sample is left out, and the trend's residuals are kriged from neighbours.</remarks>
/// <param name="choice">That which a fit of many observations has made itself.</param>
internal sealed class ModelComparison(Survey survey, Candidate[] candidates, LikelihoodChoice? choice)
{
    private const int MostGlobal = 1500;
    private const int MostRows = 5000;
    private const int Neighbours = 32;

    private readonly bool _isLocal = survey.Entries > MostGlobal;
    private readonly int[] _rows = Samples.Thin(survey.Data.Count, MostRows);
    private readonly EstimateData[] _estimates = new EstimateData[candidates.Length];

    public IReadOnlyList<Candidate> Candidates => candidates;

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
    public double Criterion(int m) => choice?.Deviances[m] ?? candidates[m].Fit.Criterion;

    public IEnumerable<Stage> Stages()
    {
        Observations data = !_isLocal
            ? survey.Observations
            : new(
                survey.Data.Sites,
                [.. survey.Responses.Select(response => new ObservedResponse(response.Residuals, [.. response.Observed.Design.Take(1)], 0))]
            );
        yield return new Stage
        {
            Title = "Comparing models",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(
                KrigingData.Of(data, candidates.Select(candidate => candidate.Model), _isLocal ? new Neighbourhood(Neighbours) : null)
            ),
            Units = candidates.Length,
            UnitInput = unit => Packing.Pack(new KrigingTask(null, _rows, Model: unit)),
            Fold = (unit, outputs) => _estimates[unit] = Packing.Unpack<EstimateData>(outputs[0]),
        };

        // A mean of neighbours would be spatial, so among residuals the regression predicts zero.
        NormalPredictive Predictive(int m, int a, int i) =>
            _isLocal && !candidates[m].IsSpatial ? new(0, survey.Responses[a].Sd) : new(_estimates[m].Means[a][i], _estimates[m].Sds[a][i]);
        int[] Scored(int a) =>
            [
                .. Enumerable
                    .Range(0, _rows.Length)
                    .Where(i => !double.IsNaN(data.Responses[a].Values[_rows[i]]) && _estimates.All(e => !double.IsNaN(e.Means[a][i]))),
            ];
        int[][] scored = [.. survey.Responses.Select((_, a) => Scored(a))];
        ForecastScore[][][] points =
        [
            .. candidates.Select(
                (_, m) =>
                    scored
                        .Select((own, a) => Array.ConvertAll(own, i => Predictive(m, a, i).Score(data.Responses[a].Values[_rows[i]])))
                        .ToArray()
            ),
        ];
        double[][] losses = Array.ConvertAll(points, model =>
            model.SelectMany((own, a) => own.Select(point => point.Crps / survey.Responses[a].Sd)).ToArray()
        );
        Scores = Array.ConvertAll(points, model => Array.ConvertAll(model, ValidationScores.Of));
        Losses = Array.ConvertAll(losses, loss => loss.Average());
        (Chosen, Best) = ModelChoice.Choose([.. candidates.Select(candidate => candidate.Template.FreeCount)], losses);
        Chosen = choice?.Best ?? Chosen;
    }
}
