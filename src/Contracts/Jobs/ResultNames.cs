namespace ActorGeo.Contracts.Jobs;

/// <summary>
/// The result files that a job's keys alone foretell, so that a client can see before any work whether one is in the way.
/// </summary>
/// <remarks>Those that depend on the data or on the formulas, such as the figures, are checked when the results move into place.</remarks>
internal static class ResultNames
{
    public const string Record = "run.json";
    public const string Fit = "fit.actorgeo";
    public const string GeoPackage = "results.gpkg";
    public const string Cells = "cells.csv";

    /// <summary>A job that has any table of places has one of these.</summary>
    private static readonly string[] OfPlaces =
        ["extrapolation", "validation", "new_stations", "indices", "points", "residuals", "quadrats", "intensity"];

    public static IEnumerable<string> Of(JobSpec job)
    {
        string[] own = job is PpmSpec { Field: true } cox ? [Cells, .. Own(cox.OfCells())] : [.. Own(job)];
        return own.Concat(Exported(job, own));
    }

    /// <summary>What <c>export</c> makes of some results.</summary>
    public static IEnumerable<string> Exported(JobSpec job, string[] results)
    {
        IEnumerable<string> outlined = results.Where(name => job.Exports(ExportForm.Boundaries) && IsRasterOfClasses(name));
        string[] boundaries = [.. outlined.Select(name => $"{BoundariesOf(Path.GetFileNameWithoutExtension(name))}.geojson")];
        bool hasLayers = boundaries.Length > 0 || results.Intersect([.. OfPlaces.Select(name => $"{name}.csv"), "zones.geojson"]).Any();
        return
        [
            .. boundaries,
            .. If(job.Exports(ExportForm.NetCdf), [.. results.Where(IsMapOnGrid).Select(name => Path.ChangeExtension(name, "nc"))]),
            .. If(job.Exports(ExportForm.GeoPackage) && hasLayers, GeoPackage),
            .. If(job.Exports(ExportForm.Parquet), [.. results.Where(IsTable).Select(name => Path.ChangeExtension(name, "parquet"))]),
        ];
    }

    /// <summary>Those in the folders of variants do not count.</summary>
    public static bool IsTable(string name) => name.EndsWith(".csv", StringComparison.Ordinal) && !name.Contains('/');

    public static bool IsRasterOfClasses(string name) =>
        name is "classes.tif" or "surface_classes.tif" or "bioclimates.tif" or "surface_bioclimates.tif" or "excursions.tif";

    /// <summary>The name of a raster's boundaries. Neither has an ending.</summary>
    public static string BoundariesOf(string raster) => $"{raster}_boundaries";

    private static bool IsMapOnGrid(string name) => name.EndsWith(".tif", StringComparison.Ordinal) && name != "residuals.tif";

    private static IEnumerable<string> Own(JobSpec job) =>
        [
            Record,
            "report.html",
            .. Tables(job).Select(name => $"{name}.csv"),
            .. Maps(job),
            .. job is FittedSpec fitted ? AfterTheFit(fitted) : [],
        ];

    private static string[] AfterTheFit(FittedSpec job)
    {
        var questions = job as IMapQuestions;
        TargetsSpec? targets = (job as BayesSpec)?.Targets ?? (job as MappingSpec)?.Targets;

        // A preset has more bounds than one, but the keys do not tell how many.
        int bounds = job.ListResponses().Sum(response => response.Classes is { } classes ? classes.Breaks?.Length ?? 1 : 0);
        string[] layers =
        [
            .. If(questions?.Zones is not null && job.ListResponses().Any(response => response.Classes is not null), "excursions"),
            .. If(questions?.Zones is not null && bounds > 0 && targets?.Times?.Length > 1, "class_changes"),
            .. If(job is BayesSpec { Realisations: not null }, "realisations"),
        ];
        return
        [
            Fit,
            .. If(job.Variants is not null || job is BayesSpec { Validate.Method: not "none" }, "elpd.csv"),
            .. If(job.Variants is not null, "comparison.csv"),
            .. If(job.Variants is not null && targets is not null, "sensitivity.csv"),
            .. If(questions?.Zones is not null, "zones.csv"),
            .. If(questions?.Zones?.File is not null, "zones.geojson"),
            .. If(questions?.NewStations is not null, "new_stations.csv"),
            .. At(targets, layers),
            .. If(targets is { File: null } && layers.Contains("excursions"), Styles("excursions", bounds)),
        ];
    }

    private static string[] Tables(JobSpec job) =>
        job switch
        {
            BayesSpec bayes => ["parameters", "geweke", "draws", "scores", .. If(bayes.Validate.Method != "none", "validation")],
            ModelledSpec modelled =>
            [
                "variogram",
                "variogram_map",
                "model",
                "scores",
                .. If(modelled.Estimator == "cloud", "cloud"),
                .. If(modelled.Model is null, "comparison"),
                .. If(modelled.Responses.Length > 1, "components"),
                .. If(modelled.Validate is null ? modelled is KrigeSpec : modelled.Validate.Method != "none", "validation"),
            ],
            ExploreSpec => ["summary", "transforms", "correlations", "suspects"],
            IndicesSpec => ["indices"],
            CsrSpec csr => ["tests", "quadrats", "scales", .. If(csr.Dirichlet, "dirichlet")],
            IntensitySpec intensity =>
            [
                "points",
                "scores",
                .. If(Searches(intensity.Bandwidth), "bandwidth"),
                .. If(intensity.Data.Time is not null, "rate"),
                .. If(intensity.RelativeRisk is not null, "tests"),
            ],
            EnvelopeSpec { Data.Time: not null } => ["space_time", "tests"],
            EnvelopeSpec envelope =>
            [
                "functions",
                "tests",
                .. If(envelope.Variance, "variance"),
                .. If(envelope.LIndex is not null, "l_index"),
                .. If(envelope.Intensity is { Trend: null } kernel && Searches(kernel.Bandwidth), "bandwidth"),
            ],
            PpmSpec ppm =>
            [
                "parameters",
                "models",
                "scores",
                "tests",
                "functions",
                "lurking",
                "residuals",
                .. If(ppm.Interaction?.Profile is not null, "profile"),
            ],
            PatternSpec => ["points", "patterns"],
            _ => [],
        };

    private static IEnumerable<string> Maps(JobSpec job) =>
        job switch
        {
            BayesSpec { Targets: { } targets } bayes => Surfaces(
                targets,
                bayes.Surface,
                bayes.Responses.Count(response => response.Classes is not null),
                [
                    "spatial_effect",
                    .. If(bayes.Responses.Count(response => response.Classes is not null) > 1, "joint_probabilities"),
                    .. If(bayes.WhatIf is not null, "changes", "shifted_probabilities"),
                ]
            ),
            MappingSpec { Block.Polygons: not null } polygons => Mapped(polygons).Append("extrapolation").Select(name => $"{name}.csv"),
            MappingSpec { Targets: { } targets } mapping => Surfaces(
                targets,
                mapping.Surface,
                mapping.Responses.Count(response => response.Classes is not null),
                Mapped(mapping)
            ),
            IntensitySpec intensity => At(
                intensity.Targets,
                [
                    "intensity",
                    .. If(intensity.Exceeds is { Length: > 0 }, "exceedance"),
                    .. If(intensity.RelativeRisk is not null, "relative_risk"),
                ]
            ),
            PpmSpec ppm =>
            [
                "residuals.tif",
                .. At(ppm.Targets, ["intensity", .. If(ppm.Targets is null or { Cell: not null }, "probability")]),
            ],
            _ => [],
        };

    private static string[] Mapped(MappingSpec job) =>
        [
            "predictions",
            .. If(job.Responses.Any(response => response.Classes is not null), "probabilities", "classes", "exceedance"),
            .. If(job is SimulateSpec { Keep: > 0 }, "realisations"),
        ];

    /// <param name="classified">The number of responses with classes.</param>
    /// <param name="own">The layers that this kind adds.</param>
    private static IEnumerable<string> Surfaces(TargetsSpec targets, SurfaceSpec? surface, int classified, string[] own)
    {
        string[] layers = [.. own.Union(["predictions", .. If(classified > 0, "probabilities", "classes")])];
        string[] styles = Styles("classes", classified);
        IEnumerable<string> interpolated = At(null, [.. layers.Except(["realisations"])]).Concat(styles).Select(name => $"surface_{name}");
        return
        [
            .. At(targets, [.. layers, "extrapolation"]),
            .. If(targets.File is null, styles),
            .. If(surface is not null, [.. interpolated]),
        ];
    }

    /// <summary>At points, a layer is a table and GeoJSON; on cells, a raster.</summary>
    private static IEnumerable<string> At(TargetsSpec? targets, string[] layers) =>
        layers.SelectMany(IEnumerable<string> (layer) => targets?.File is null ? [$"{layer}.tif"] : [$"{layer}.csv", $"{layer}.geojson"]);

    private static string[] Styles(string raster, int count) =>
        [.. Enumerable.Range(1, count).Select(number => number == 1 ? $"{raster}.qml" : $"{raster}_{number}.qml")];

    private static bool Searches(BandwidthSpec? bandwidth) =>
        bandwidth?.Method != "scott" && !double.TryParse(bandwidth?.Method, null, out _);

    private static string[] If(bool condition, params string[] names) => condition ? names : [];
}
