using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Validation;

/// <summary>A report's section on validation.</summary>
internal static class ScoreSection
{
    private static readonly Dictionary<string, string> ScoreNames = new()
    {
        ["rmse"] = "Root mean squared error",
        ["mae"] = "Mean absolute error",
        ["mean_error"] = "Mean error: predicted less observed (near 0 is unbiased)",
        ["rms_standardised_error"] = "Root mean squared standardised error (near 1 if the uncertainty is right)",
        ["r2"] = "Share of variance explained",
        ["crps"] = "Continuous ranked probability score (lower is better)",
        ["coverage95"] = "Share within their 95% interval",
        ["interval95"] = "95% interval score (lower is better)",
        ["log_score"] = "Log score (lower is better)",
        ["brier"] = "Brier score of a success, or of more than zero (lower is better)",
        ["auc"] = "Area under the ROC curve, for the same (0.5 is chance)",
        ["elpd_loo"] = "Leave-one-out log predictive density (higher is better)",
        ["dic"] = "Deviance information criterion (lower is better)",
        ["data_rmse"] = "On the data's scale: root mean squared error",
        ["data_crps"] = "On the data's scale: continuous ranked probability score",
        ["data_elpd_loo"] = "On the data's scale: log predictive density, by which transforms can be compared",
    };

    public static void Write(Report report, ValidationPlan plan, Scores[] all)
    {
        report.Section("Validation");
        if (all.FirstOrDefault(scores => scores.Values.ContainsKey("rmse")) is { } first)
        {
            if (IsBinary(first))
            {
                report.Lead(
                    $"By {plan.Method}, the AUC of {first.Response.Name} is {first.Values["auc"]:0.00}, and its Brier score "
                        + $"{first.Values["brier"]:0.000}."
                );
            }

            report.Lead(
                $"By {plan.Method}, the root mean squared error of {first.Response.ValidatedName} is "
                    + $"{Display.Number(first.Values["rmse"])}, "
                    + $"and {Display.Percent(first.Values["coverage95"])} of its values lie within their 95% intervals."
            );
        }

        report.Paragraph(
            plan.IsWanted
                ? $"By {plan.Method}, on {(all.Any(scores => scores.Response.IsLinked) ? "the observations themselves" : "each formula's scale")}. As on the maps, no response is known at the place that is predicted."
                : "The job asked for no validation."
        );
        bool isTransformed = all.Any(scores => scores.Response.ValidatedScale != Transform.Identity);
        report.Table(
            ["Score", .. all.Select(scores => scores.Response.ValidatedName)],
            ScoreNames
                .Where(score => all.Any(scores => double.IsFinite(scores.Values.GetValueOrDefault(score.Key, double.NaN))))
                .Where(score => isTransformed || !score.Key.StartsWith("data_", StringComparison.Ordinal))
                .Select(
                    string[] (score) =>
                        [score.Value, .. all.Select(scores => Display.Number(scores.Values.GetValueOrDefault(score.Key, double.NaN)))]
                )
        );
        foreach (Scores scores in all.Where(scores => scores.Points.Count > 0))
        {
            string name = scores.Response.ValidatedName;
            report.Show(
                FigureSize.Wide,
                [
                    .. IsBinary(scores) ? Array.Empty<Figure>() : [ValidationPlots.Predictions(name, scores.Points)],
                    scores.QuantileResiduals.Length > 0
                        ? ValidationPlots.Errors($"{name}: quantile residuals", "randomised quantile residual", scores.QuantileResiduals)
                        : ValidationPlots.Errors(
                            $"{name}: standardised errors",
                            "error / sd",
                            scores.Points.Where(p => p.Sd > 0).Select(p => p.Error / p.Sd)
                        ),
                    Residuals(plan, scores),
                    ReliabilityDiagram(plan, scores),
                ]
            );
        }

        if (all.Any(scores => scores.Points.Count > 0))
        {
            report.Note(
                "Patches of one colour among the residuals suggest a missing covariate. "
                    + "In a reliability diagram, the bars cross the diagonal if events happen as often as their probabilities say."
            );
        }
    }

    private static bool IsBinary(Scores scores) => scores.Events.Length > 0 && scores.Points.All(point => point.Observed is 0 or 1);

    private static Figure Residuals(ValidationPlan plan, Scores scores)
    {
        Frame points = plan.Points.Subset(scores.Places);
        int[] marked = Cartography.Marked(points);
        string name = scores.Response.ValidatedName;
        string Tell(int i) => $": {name} {Display.Number(scores.Points[i].Observed)}, predicted {Display.Number(scores.Points[i].Mean)}";
        double[] residuals = scores.Response.IsLinked
            ? scores.QuantileResiduals.At(marked)
            : [.. marked.Select(i => scores.Points[i].Error)];
        double reach = ColourScale.Bulk(residuals.Select(Math.Abs)).High;
        MapStations stations = Cartography.Stations(points, marked, Tell);

        // A lone point gives a map no extent.
        return Box.Around(stations.Sites).Diagonal > 0
            ? new MapDrawer(plan.Ground, null, stations).AtStations(
                $"{name}: residuals",
                residuals,
                new(Palette.Diverging, new(-reach, reach)),
                scores.Response.IsLinked ? "Randomised quantile residual" : $"Observed less predicted {name}"
            )
            : DistributionPlots.Histogram($"{name}, residual", residuals);
    }

    /// <summary>The events are that a value is at least each class bound, or else each quartile of the values.</summary>
    private static Figure ReliabilityDiagram(ValidationPlan plan, Scores scores)
    {
        if (scores.Events.Length > 0)
        {
            string happening = scores.Response.Trials(plan.Points) is null ? "more than zero" : "a success";
            return ValidationPlots.Reliability(scores.Response.Name, happening, Reliability.Bins(scores.Events));
        }

        const int MostPoints = 5000;
        Transform transform = scores.Response.Formula.Transform;
        double[] observed = [.. scores.Points.Select(point => point.Observed).Order()];
        bool IsCrossed(double bound) => bound > observed[0] && bound <= observed[^1];
        double[] ofClasses = [.. (scores.Response.Classes?.Breaks ?? []).Where(transform.Accepts).Select(transform.Apply).Where(IsCrossed)];
        double[] bounds = ofClasses.Length > 0 ? ofClasses : [.. Enumerable.Range(1, 3).Select(k => observed[k * observed.Length / 4])];
        Outcomes[] events =
        [
            .. from place in Samples.Thin(scores.Points.Count, MostPoints)
            let point = scores.Points[place]
            let exceedance = Reliability.Exceedance(point)
            from bound in bounds
            where double.IsFinite(exceedance(bound))
            select new Outcomes(exceedance(bound), point.Observed >= bound ? 1 : 0, point.Observed >= bound ? 0 : 1),
        ];
        string passed = ofClasses.Length > 0 ? "a class bound" : "a quartile";
        return ValidationPlots.Reliability(scores.Response.ValidatedName, $"reaching {passed}", Reliability.Bins(events));
    }
}
