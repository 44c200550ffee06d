using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Reporting;

/// <summary>The report's account of an average over models.</summary>
internal sealed class AverageSection(Survey survey, Variography variography, Report report)
{
    /// <summary>
    /// The variograms of the average's models on its main scale, each over all directions, with the sample variogram there.
    /// </summary>
    public static Figure Draw(Survey survey, Variography variography, VariogramPlots plots)
    {
        const int Lags = 60;
        IGrouping<PowerScale, AveragedModel> main = variography.Models.GroupBy(one => one.Scale).MaxBy(own => own.Sum(one => one.Weight))!;
        (double cutoff, int count) = (variography.Plan.Bins.Cutoff, variography.Plan.Bins.Count);
        VariogramBin[] bins = EmpiricalVariogram.Classical(
            survey.Data.Positions,
            main.Key.Apply(survey.Observations).Responses[0].Residuals(),
            cutoff,
            count
        );
        KrigedResponse response = survey.Responses[0];
        Plot plot = plots.Axes($"{response.Formula.Left}: the models of the average", $"semivariance of {response.On(main.Key)}");
        foreach ((int m, AveragedModel one) in main.Index())
        {
            double Gamma(double h) =>
                Enumerable.Range(0, 4).Average(turn =>
                    one.Model.Semivariance(0, 0, new(h * double.SinPi(turn / 4.0), h * double.CosPi(turn / 4.0)))
                );
            IEnumerable<double> lags = Enumerable.Range(1, Lags).Select(lag => cutoff * lag * lag / (Lags * Lags));
            plot.Line(lags.Select(h => (h / plots.Unit, Gamma(h))), Palette.Series[4], m == 0 ? "models" : null, thickness: 1);
        }

        return plot.Points(plots.Points(bins, bin => bin.Gamma), 0x222222, "empirical").Draw(480, 330);
    }

    /// <summary>As in "80% to log(z) and 20% to z"; null if every model is on the formula's scale.</summary>
    public static string? Scales(KrigedResponse response, AveragedModel[] models)
    {
        IEnumerable<string> scales = models
            .GroupBy(one => one.Scale, one => one.Weight)
            .OrderByDescending(weights => weights.Sum())
            .Select(weights => $"{Display.Percent(weights.Sum())} to {response.On(weights.Key)}");
        return models.All(one => one.Scale.Power == 1) ? null : Display.Series([.. scales]);
    }

    public void Write(Figure figure)
    {
        AveragedModel[] models = variography.Models;
        ModelComparison comparison = variography.Comparison!;
        report.Paragraph(
            (
                models.Length == 1
                    ? "The data points to one model, of the classes below."
                    : $"The job names no model, so the predictions mix {models.Length} that the data allows."
            )
                + (
                    Scales(survey.Responses[0], models) is not { } scales
                        ? ""
                        : $" By how well each scale predicts, the weight goes {scales}. 'transform: none' keeps to the formula's scale."
                )
        );
        report.Show(FigureSize.Wide, figure);
        report.Table(
            ["Class of models", "Probability", "CRPS", "RMSE", "95% coverage"],
            comparison
                .Candidates.Take(ModelClass.All.Count)
                .Zip(comparison.Scores, (candidate, scores) => (candidate.Name, candidate.Weight, Scores: scores[0]))
                .OrderByDescending(one => one.Weight)
                .Select(
                    string[] (one) =>
                        [
                            one.Name,
                            Display.Percent(one.Weight),
                            Display.Number(one.Scores.Crps, 4),
                            Display.Number(one.Scores.Rmse, 4),
                            Display.Percent(one.Scores.Coverage95),
                        ]
                )
        );
        report.Note(
            $"The probabilities come from the likelihood. The scores are of each class's most probable model, by {comparison.Method}."
        );
    }
}
