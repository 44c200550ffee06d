using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Testing;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>A <c>ppm</c> job's report: the maps, whether the model fits, and its parameters.</summary>
internal sealed class ModelReport(ModelJob job)
{
    private readonly Report _report = ReportParts.Start(
        job.Spec,
        $"The {job.Process} model of the events",
        $"A point process fitted to {ReportParts.Source(job.Data)}."
    );

    private Plane Plane => job.Data.Plane;

    /// <summary>From the files' intensities to the report's.</summary>
    private double Scale => Plane.AreaUnit / job.Spec.Per;

    public Report Build(IReadOnlyList<ModelEstimates> models)
    {
        foreach (ModelEstimates model in _report.Shown(models))
        {
            Maps(model);
            Diagnostics(model.Check);
            Parameters(model);
        }

        _report.Method(
            "The logarithm of the intensity is linear in the trend's terms. "
                + (
                    job.Spec.Interaction is not null
                        ? "Each event's chance also depends on its neighbours, and the model is fitted by maximum pseudolikelihood, away from the boundary. "
                    : job.Cluster is not null
                        ? "The trend is fitted as for a Poisson process, and the clustering by minimum contrast on the inhomogeneous K. "
                    : "The events are independent, and the model is fitted by maximum likelihood. "
                )
                + "Each round of the bootstrap simulates the fitted model and fits it again. The rounds calibrate the tests and the bands"
                + (job.IsPoisson ? "; the standard errors come from the information." : ", and give the standard errors.")
                + " They take the chosen trend and radius as given.",
            job.Settings,
            job.Spec
        );
        return _report;
    }

    private static string Verdict(ModelCheck check)
    {
        double[] tests = [.. check.Guan.Select(test => test.Result.P), check.Curves[1].Erl.Result.P];
        return tests.Any(double.IsNaN) ? "Its fit was not tested."
            : tests.Min() > ModelCheck.Level ? "It passes the tests of fit."
            : "It fails a test of fit, so its standard errors are probably too small.";
    }

    private void Maps(ModelEstimates model)
    {
        Study study = model.Check.Study;
        int s = Array.IndexOf(job.Studies, study);
        MapResult result = job.Targets.Map.Result;
        bool known = result.Digest.FiniteCounts[job.Row.Intensity(s)] > 0;
        int shown = known ? job.Row.Intensity(s) : job.Row.Trend(s);
        Interval range = result.Range(shown);
        _report.Section(study.Title("Fitted model"));
        _report.Paragraph(
            $"The model is the {job.Process} process with the trend {model.Check.Search.Best.Model.Trend}{(job.Trends.Length > 1 ? $", the best of {job.Trends.Length} by AIC" : "")}. "
                + $"Its {(known ? "intensity" : "trend")} {(range.Width < 1e-9 * range.High ? "is" : $"runs from {Display.Number(range.Low * Scale, 2)} to")} {Display.Number(range.High * Scale)} events {Plane.PerArea}. {Verdict(model.Check)}"
        );
        MapTargets targets = job.Targets;
        bool Has(int column) => result.Digest.FiniteCounts[column] > 0;
        double[] Layer(int other) => targets.Intensities(known ? job.Row.Intensity(other) : job.Row.Trend(other), Scale);
        IEnumerable<int> drawn = Enumerable.Range(0, Math.Min(job.Studies.Length, ReportParts.MaxStudies));
        var intensity = new Reading($"{(known ? "Events" : "Trend")} {Plane.PerArea}", Layer(s));
        List<Figure> figures = [];
        if (Has(job.Row.Chance(s)))
        {
            var colours = new ColourScale(Palette.Probability, new(0, drawn.Max(other => result.Range(job.Row.Chance(other)).High)));
            string title = study.Title($"Chance of an event in a cell of {Plane.Length(targets.Spec.Cell ?? 0)}");
            figures.Add(targets.DrawChance(title, job.Row.Chance(s), colours, intensity));
        }

        if (Has(shown))
        {
            figures.Add(
                targets.DrawIntensity(study.Title(intensity.Label), intensity.Values, targets.ScaleOf(drawn.Select(Layer)), intensity)
            );
        }

        if (Has(job.Row.Error(s)))
        {
            figures.Add(
                targets.DrawError(study.Title("Standard error of the intensity"), targets.Intensities(job.Row.Error(s), Scale), intensity)
            );
        }

        _report.Show(FigureSize.Panel, figures);
    }

    private void Diagnostics(ModelCheck check)
    {
        _report.Section(check.Study.Title("Checks"));
        foreach ((double radius, TestResult guan) in check.Guan.Where(test => !double.IsNaN(test.Result.P)))
        {
            _report.Paragraph(
                $"By Guan's test, the counts in discs of radius {Plane.Length(radius)} "
                    + $"{(guan.P > ModelCheck.Level ? "agree with the model" : "stray further from the model than by chance, so the trend misses something, or the events cluster")} ({ReportParts.Evidence(guan.P)})."
            );
        }

        var findings = new CurveFindings(check.Curves[1], Plane, "the fitted model");
        _report.Paragraph(findings.Sentence);
        _report.Note(
            "A larger dot marks an event where the model expects fewer. Red is where there are more events than it expects, and blue fewer. A curve that leaves its band suggests a term in that variable."
        );
        FittedEvent[] marks = check.Rounds[0].Marks;
        double typical = marks.Select(mark => mark.Intensity).Median(),
            unit = Plane.AreaUnit,
            reach = unit * check.Rounds[0].Smoothed.Max(Math.Abs);
        Figure dots = Plane
            .Drawer()
            .Points(
                check.Study.Title("Pearson residuals of the events"),
                [("events in the fit", [.. marks.Select(mark => new Site(mark.X, mark.Y))])],
                (_, i) => Math.Clamp(Math.Sqrt(typical / marks[i].Intensity), 0.5, 3)
            );
        Figure smoothed = Plane.Map(
            check.Study.Title($"Smoothed residuals, events {Plane.PerArea}"),
            new(check.Layout.Grid, [.. check.Rounds[0].Smoothed.Select(value => unit * value)]),
            new ColourScale(Palette.Diverging, new(-reach, reach))
        );
        Figure[] lurking = [.. check.Lurking.Select(plot => Lurking(check.Study, plot.Variable, plot.Envelope.Observed, plot.Band))];
        _report.Show(FigureSize.Wide, [dots, lurking[1], lurking[0], smoothed, findings.Draw(), .. lurking[2..]]);
    }

    private Figure Lurking(Study study, LurkingVariable variable, double[] residuals, Interval[] band)
    {
        bool coordinate = variable.Name is "x" or "y";
        double unit = coordinate ? Plane.Unit : 1;
        var plot = new Plot(
            study.Title($"Residuals against {variable.Name}"),
            coordinate ? Plane.Axis(variable.Name) : variable.Name,
            "cumulative raw residual"
        );
        plot = double.IsNaN(band[0].Low)
            ? plot
            : plot.Band([.. band.Select((bounds, step) => (variable[step] / unit, bounds.Low, bounds.High))], Plot.Grey, "95% pointwise");
        return plot.Line(residuals.Select((residual, step) => (variable[step] / unit, residual)), Palette.Series[0], "observed")
            .Draw(440, 340);
    }

    private void Parameters(ModelEstimates model)
    {
        (Study study, ModelSearch search) = (model.Check.Study, model.Check.Search);
        _report.Section(study.Title("Parameters"));
        _report.Note("In the units of the working system.");
        _report.Table(
            ["Parameter", "Estimate", "Standard error", "95% interval"],
            model.Parameters.Select(
                string[] (one) =>
                    [
                        one.Name,
                        Display.Number(one.Value, 4),
                        Display.Number(one.Error),
                        double.IsNaN(one.Band.Low) ? "–" : $"{Display.Number(one.Band.Low)} to {Display.Number(one.Band.High)}",
                    ]
            )
        );
        _report.Table(
            ["Trend", "Coefficients", job.Spec.Interaction is null ? "Log-likelihood" : "Log-pseudolikelihood", "AIC above the best"],
            search.Fits.Select(
                string[] (fit) =>
                    [
                        fit.Model.Trend,
                        $"{fit.Fit.Coefficients.Length}",
                        Display.Number(fit.Fit.LogLikelihood, 6),
                        Display.Number(fit.Aic - search.Best.Aic),
                    ]
            )
        );
        if (job.Trends.Length > 1 && !job.IsPoisson)
        {
            _report.Note("AIC takes the events as independent. With clustering it favours too many terms, so read it as a guide.");
        }

        if (search.Profile.Count > 0)
        {
            IEnumerable<ModelFit> profile = search.Profile.Where(fit => fit.Trend == search.Best.Trend && fit.Fit.Converged);
            var plot = new Plot(study.Title("Profile of the radius"), Plane.Axis("r"), "log-pseudolikelihood");
            _report.Show(
                FigureSize.Wide,
                plot.Line(profile.Select(fit => (fit.Model.Interaction!.Radii[0] / Plane.Unit, fit.Fit.LogLikelihood)), Palette.Series[0])
                    .Draw(440, 300)
            );
        }
    }
}
