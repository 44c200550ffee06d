using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Reporting;

/// <summary>The report's sections on the variogram model, and on what lies behind it.</summary>
/// <param name="adaptation">Null when kriging takes the model as it is.</param>
internal sealed class ModelSections(Survey survey, Variography variography, VariogramFigures figures, Report report, Adaptation? adaptation)
{
    private readonly CovarianceModel _model = variography.Chosen.Model;
    private readonly string _unit = survey.Workspace.System.IsPlanar ? "" : " m";

    public void WriteModel()
    {
        report.Section("Variogram model");
        if (variography.FitPlan.IsAverage)
        {
            new AverageSection(survey, variography, report).Write(figures.Average!);
        }

        report.Paragraph(Summary() + Departures());
        report.Show(figures.Fits.Count > 2 ? FigureSize.Panel : FigureSize.Wide, figures.Fits);
        report.Note(
            "Larger points have more pairs."
                + (
                    variography.Samples.IsSampled
                        ? $" They come from a sample of {SampleVariograms.MostGuideSites:N0} sites, since the model does not rest on them."
                        : ""
                )
        );
        (string Header, Func<Structure, double> Value)[] columns =
        [
            .. survey.Responses.Select(
                (r, a) =>
                    ($"{(_model.IsBounded ? "Sill" : "Sill or slope")} of {r.Formula.Left}", (Func<Structure, double>)(s => s.Sill[a, a]))
            ),
            ("Range", s => s.Family.Kind == StructureKind.Bounded ? s.Range : double.NaN),
            ("Effective range", s => s.EffectiveRange),
            ("ν or exponent", s => s.Family.Shape is null ? double.NaN : s.Shape),
            ("Azimuth", s => s.IsAnisotropic ? s.Azimuth : double.NaN),
            ("Ratio", s => s.IsAnisotropic ? s.Ratio : double.NaN),
            ("Range in time", s => s.Time?.Range ?? double.NaN),
            ("Speed", s => s.Speed > 0 ? s.Speed : double.NaN),
        ];
        columns = [.. columns.Where(column => _model.Structures.Any(s => !double.IsNaN(column.Value(s))))];
        report.Table(
            ["Structure", .. columns.Select(column => column.Header)],
            _model.Structures.Select(
                string[] (s, index) => [$"{index}: {Candidate.NameOf(s)}", .. columns.Select(column => Display.Number(column.Value(s), 4))]
            )
        );
        report.Listing(
            "The model, to paste into a job",
            "model:\n"
                + string.Concat(_model.Structures.Select(structure => $"  - {{{Keys(structure)}}}\n"))
                + (adaptation is null ? "" : "adapt: true\n")
        );
        if (variography is { Comparison: { } comparison, FitPlan.IsAverage: false })
        {
            WriteComparison(comparison);
        }

        if (survey.Responses.Length > 1)
        {
            WriteCoregionalisation();
        }
    }

    public void WriteDiagnostics()
    {
        if (figures.Diagnostics.Count == 0)
        {
            return;
        }

        report.Section("Directions and covariance");
        report.Show(FigureSize.Wide, figures.Diagnostics);
        report.Note(
            "The variogram map is round when the field is isotropic; a valley through its middle is the direction of greatest continuity. "
                + "Azimuths run clockwise from north. The covariogram sinks below the model at long distances, because the mean was estimated."
                + (
                    survey.Data.Count > SampleVariograms.MostGuideSites
                        ? $" The map and any search for anisotropy use a sample of {SampleVariograms.MostGuideSites:N0} sites."
                        : ""
                )
        );
    }

    private static string Keys(Structure s)
    {
        static string Exact(double value) => FormattableString.Invariant($"{value:G8}");
        static string ShapeOf(TimeCorrelation time) => time.Family.Shape is { } own ? $", {own.Name}: {Exact(time.Shape)}" : "";
        IEnumerable<int> responses = Enumerable.Range(0, s.Sill.GetLength(0));
        string sill =
            s.Sill.Length == 1
                ? Exact(s.Sill[0, 0])
                : $"[{string.Join(", ", responses.Select(a => $"[{string.Join(", ", responses.Select(b => Exact(s.Sill[a, b])))}]"))}]";
        return $"family: {s.Family.Name}, {(s.Family.Kind == StructureKind.Unbounded ? "slope" : "sill")}: {sill}"
            + (s.Family.Kind == StructureKind.Bounded ? $", range: {Exact(s.Range)}" : "")
            + (s.Family.Shape is { } shape ? $", {shape.Name}: {Exact(s.Shape)}" : "")
            + (s.IsAnisotropic ? $", azimuth: {Exact(s.Azimuth)}, ratio: {Exact(s.Ratio)}" : "")
            + (s.Speed > 0 ? $", speed: {Exact(s.Speed)}" : "")
            + (s.Time is { } time ? $", time: {{family: {time.Family.Name}, range: {Exact(time.Range)}{ShapeOf(time)}}}" : "");
    }

    private string Summary()
    {
        Candidate chosen = variography.Chosen;
        string origin =
            $"{(variography.FitPlan.IsAverage ? $"One model that may stand for the average, for {survey.Responses[0].Formula.Left} itself," : "The model")} is {(chosen.IsSpatial ? "" : "a ")}{chosen.Name}"
            + (
                !variography.FitPlan.IsNeeded ? ", as the job gives it."
                : double.IsNaN(chosen.Fit.Criterion) || variography.FitPlan.IsAverage ? "."
                : $", fitted by {variography.FitPlan.MethodName}."
            );
        double reach = _model
            .Structures.Where(s => s.Family.Kind == StructureKind.Bounded && s.Sill.Cast<double>().Any(sill => sill > 0))
            .Select(s => s.EffectiveRange)
            .DefaultIfEmpty()
            .Max();
        double step = Display.RoundDown(reach / 20);
        IEnumerable<string> shares = survey.Responses.Select(
            (response, a) =>
                $"{Display.Percent(_model.Noise(a) / _model.Structures.Sum(s => s.Sill[a, a]))} of the variance of {response.Formula.Left}"
        );
        return !_model.IsBounded ? $"{origin} It has no sill: differences keep growing with distance."
            : reach == 0 ? $"{origin} It has no spatial correlation."
            : $"{origin} Correlation fades at about {Display.Number(Math.Round(reach / step) * step)}{_unit}. White noise makes up {string.Join("; ", shares)}.";
    }

    private string Departures()
    {
        static string Part(string name, double share) =>
            share > 0 ? $"follows {Display.Percent(share)} of the local {name}" : $"finds no clear local {name}";
        return adaptation switch
        {
            null => "",
            (0, 0) => " The data shows no clear change of variance or direction from place to place, so the model is used as it is.",
            (double variance, double direction) =>
                $" That describes the region as a whole. Around each place, kriging {Part("departure in variance", variance)}, and {Part("departure in direction", direction)}.",
        };
    }

    private void WriteComparison(ModelComparison comparison)
    {
        (Candidate chosen, Candidate best) = (comparison.Candidates[comparison.Chosen], comparison.Candidates[comparison.Best]);
        double gain = 1 - comparison.Losses[comparison.Chosen] / comparison.Losses[0];
        report.Heading("Why this model");
        report.Paragraph(
            $"{comparison.Candidates.Count} models were fitted, and scored by {comparison.Method}. The score is the CRPS, which rewards both accuracy and honest intervals. "
                + (
                    variography.FitPlan.IsVecchia
                        ? "Among so many rows that judges only the shortest distances, so the choice went by the likelihood of the fit, with Schwarz's penalty for each parameter."
                    : chosen == best ? "This one scores best, and no simpler one comes within 2% or a standard error of it."
                    : $"The best score is that of {best.Name}, but this one has fewer parameters and is within 2% or a standard error of it."
                )
                + (
                    chosen.IsSpatial
                        ? $" The chosen model's CRPS is {Display.Percent(gain)} better than that of the non-spatial regression."
                        : ""
                )
        );
        string[] scores = ["CRPS", "RMSE", "95% coverage"];
        string[] Headers(KrigedResponse response) =>
            [.. scores.Select(score => survey.Responses.Length > 1 ? $"{score} of {response.Name}" : score)];
        report.Table(
            ["Model", "Parameters", .. survey.Responses.SelectMany(Headers)],
            comparison
                .Candidates.Index()
                .OrderBy(one => comparison.Losses[one.Index])
                .Select(
                    string[] (one) =>
                        [
                            one.Item.Name + (one.Index == comparison.Chosen ? " (chosen)" : ""),
                            $"{one.Item.Template.FreeCount}",
                            .. comparison
                                .Scores[one.Index]
                                .SelectMany(
                                    IEnumerable<string> (s) =>
                                        [Display.Number(s.Crps, 4), Display.Number(s.Rmse, 4), Display.Percent(s.Coverage95)]
                                ),
                        ]
                )
        );
    }

    private void WriteCoregionalisation()
    {
        report.Heading("Correlation at each scale");
        report.Table(
            ["Responses", .. _model.Structures.Select((s, index) => $"{index}: {s.Family.Name}")],
            survey
                .Pairs.Where(pair => pair.A != pair.B)
                .Select(
                    string[] (pair) =>
                        [
                            $"{survey.Responses[pair.A].Name} and {survey.Responses[pair.B].Name}",
                            .. _model.Structures.Select(s =>
                                Display.Number(s.Sill[pair.A, pair.B] / Math.Sqrt(s.Sill[pair.A, pair.A] * s.Sill[pair.B, pair.B]), 2)
                            ),
                        ]
                )
        );
        report.Show(FigureSize.Panel, figures.Circles);
        report.Note(
            "Each circle shows the responses' correlations with the first two principal components of one structure. Responses that point the same way vary together at that scale."
        );
    }
}
