using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Validation;

/// <summary>A report's section on validation.</summary>
internal static class ScoreSection
{
    private static readonly Dictionary<string, string> ScoreNames = new()
    {
        ["rmse"] = "Root mean squared error",
        ["mae"] = "Mean absolute error",
        ["r2"] = "Share of variance explained",
        ["crps"] = "Continuous ranked probability score (lower is better)",
        ["coverage95"] = "Share within their 95% interval",
        ["interval95"] = "95% interval score (lower is better)",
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
            report.Lead(
                $"By {plan.Method}, the root mean squared error of {first.Response.Formula.Left} is {Display.Number(first.Values["rmse"])}, "
                    + $"and {Display.Percent(first.Values["coverage95"])} of its values lie within their 95% intervals."
            );
        }

        report.Paragraph(
            plan.IsWanted
                ? $"By {plan.Method}, on each formula's scale. As on the maps, no response is known at the place that is predicted."
                : "The job asked for no validation."
        );
        bool isTransformed = all.Any(scores => scores.Response.Formula.Transform != Transform.Identity);
        report.Table(
            ["Score", .. all.Select(scores => scores.Response.Formula.Left)],
            ScoreNames
                .Where(score => all.Any(scores => scores.Values.ContainsKey(score.Key)))
                .Where(score => isTransformed || !score.Key.StartsWith("data_", StringComparison.Ordinal))
                .Select(
                    string[] (score) =>
                        [score.Value, .. all.Select(scores => Display.Number(scores.Values.GetValueOrDefault(score.Key, double.NaN)))]
                )
        );
        foreach (Scores scores in all.Where(scores => scores.Points.Count > 0))
        {
            string name = scores.Response.Formula.Left;
            report.Show(FigureSize.Wide, ValidationPlots.Predictions(name, scores.Points), ValidationPlots.Errors(name, scores.Points));
        }
    }
}
