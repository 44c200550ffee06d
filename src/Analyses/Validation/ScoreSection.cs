using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Geometry;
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
            report.Show(
                FigureSize.Wide,
                ValidationPlots.Predictions(name, scores.Points),
                ValidationPlots.Errors(name, scores.Points),
                Residuals(plan, scores),
                ReliabilityDiagram(scores)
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

    private static Figure Residuals(ValidationPlan plan, Scores scores)
    {
        Frame points = plan.Points.Subset(scores.Places);
        int[] marked = Cartography.Marked(points);
        string name = scores.Response.Formula.Left;
        string Tell(int i) => $": {name} {Display.Number(scores.Points[i].Observed)}, predicted {Display.Number(scores.Points[i].Mean)}";
        double[] residuals = [.. marked.Select(i => scores.Points[i].Error)];
        double reach = ColourScale.Bulk(residuals.Select(Math.Abs)).High;
        MapStations stations = Cartography.Stations(points, marked, Tell);

        // A lone point gives a map no extent.
        return Box.Around(stations.Sites).Diagonal > 0
            ? new MapDrawer(plan.Ground, null, stations).AtStations(
                $"{name}: residuals",
                residuals,
                new(Palette.Diverging, new(-reach, reach)),
                $"Observed less predicted {name}"
            )
            : DistributionPlots.Histogram($"{name}, residual", residuals);
    }

    /// <summary>The events are that a value is at least each class bound, or else each quartile of the values.</summary>
    private static Figure ReliabilityDiagram(Scores scores)
    {
        const int MostPoints = 5000;
        Transform transform = scores.Response.Formula.Transform;
        double[] observed = [.. scores.Points.Select(point => point.Observed).Order()];
        bool IsCrossed(double bound) => bound > observed[0] && bound <= observed[^1];
        double[] ofClasses = [.. (scores.Response.Classes?.Breaks ?? []).Where(transform.Accepts).Select(transform.Apply).Where(IsCrossed)];
        double[] bounds = ofClasses.Length > 0 ? ofClasses : [.. Enumerable.Range(1, 3).Select(k => observed[k * observed.Length / 4])];
        (double, bool)[] events =
        [
            .. from place in Samples.Thin(scores.Points.Count, MostPoints)
            let point = scores.Points[place]
            let exceedance = Reliability.Exceedance(point)
            from bound in bounds
            where double.IsFinite(exceedance(bound))
            select (exceedance(bound), point.Observed >= bound),
        ];
        string passed = ofClasses.Length > 0 ? "a class bound" : "a quartile";
        return ValidationPlots.Reliability(scores.Response.Formula.Left, $"reaching {passed}", Reliability.Bins(events));
    }
}
