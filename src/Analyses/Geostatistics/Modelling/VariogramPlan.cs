using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>How a job estimates its variograms, with the defaults filled in.</summary>
internal sealed class VariogramPlan
{
    /// <summary>The directions in which anisotropy is sought, when the job names none.</summary>
    public static readonly double[] Compass = [0, 45, 90, 135];

    private const int UsualLags = 5;
    private const int MostDirections = 36;
    private const int MostCloudPairs = 2_000_000;

    public VariogramPlan(Survey survey, ModelledSpec spec)
    {
        JobInputs inputs = survey.Inputs;
        Bins = new(spec.Bins.Cutoff ?? survey.Extent / 3, spec.Bins.Count);
        Step = spec.Bins.Step ?? survey.Times?.Step ?? 1;
        Lags = survey.Times is { } times ? spec.Bins.Lags ?? (int)Math.Clamp(times.Span / Step / 2, 1, UsualLags) : null;
        Estimator = spec.Estimator;
        Directions = spec.Directions ?? (survey is { Template.IsAnisotropic: true, Times: null } ? Compass : []);
        Tolerance = spec.Tolerance ?? 90.0 / Math.Max(1, Directions.Length);
        Bandwidth = spec.Bandwidth ?? Bins.Cutoff / Bins.Count / 2;
        long cloud = survey.Pairs.Count() * (long)survey.Data.Count * (survey.Data.Count - 1) / 2;
        bool fitsAnisotropy =
            survey.Template?.Structures.Any(s => double.IsNaN(s.Azimuth + s.Ratio)) == true
            && spec.Fit is not ("ml" or "reml" or "balanced");
        inputs.Refuse(
            (
                "bins.cutoff",
                Bins.Cutoff < 1e-12 * survey.Bounds.Diagonal || Bins.Cutoff > 1000 * survey.Bounds.Diagonal,
                $"the data spans {Display.Number(survey.Bounds.Diagonal)}. Give a distance of that order, in the unit of the working system."
            ),
            (
                "directions",
                spec.Directions is { } given
                    && (
                        given.Length is 0 or > MostDirections
                        || given.Any(d => Math.Abs(d) > 360)
                        || given.DistinctBy(d => (d + 360) % 180).Count() < given.Length
                    ),
                $"give from 1 to {MostDirections} azimuths in degrees. A direction is the same as its opposite, so give only one of the two."
            ),
            ("fit", fitsAnisotropy && Lags is not null, "with times, an anisotropy is fitted by 'ml' or 'reml'. Ask for one of those."),
            (
                "directions",
                fitsAnisotropy && Directions.Length < (survey.Template!.Structures.Any(s => double.IsNaN(s.Azimuth)) ? 3 : 2),
                "these are too few to fit the model's anisotropy. Give three or more, or leave the key out."
            ),
            (
                "tolerance",
                spec.Tolerance is not null && (Directions.Length == 0 || Tolerance > 90),
                "this goes with 'directions', and is at most 90 degrees."
            ),
            (
                "bandwidth",
                spec.Bandwidth is not null && Estimator != "kernel",
                "this goes with 'estimator: kernel'. Add that, or remove this key."
            ),
            (
                "bandwidth",
                Bandwidth < Bins.Cutoff / Bins.Count / 8 || Bandwidth > Bins.Cutoff,
                $"give a distance from an eighth of a bin, {Display.Number(Bins.Cutoff / Bins.Count / 8)}, to the cutoff, {Display.Number(Bins.Cutoff)}. For a narrower one, raise 'bins.count'."
            ),
            (
                "estimator",
                Estimator == "cloud" && cloud > MostCloudPairs,
                $"the cloud has {cloud:N0} pairs, and the limit is {MostCloudPairs:N0}. Use another estimator, or part of the data."
            )
        );

        Description = string.Join(
            "; ",
            new[]
            {
                inputs.Mark("estimator", $"{Estimator} estimator"),
                Estimator == "kernel" ? inputs.Mark("bandwidth", $"bandwidth {Display.Number(Bandwidth)}") : null,
                inputs.Document.Has("bins") && spec.Bins.Cutoff is null
                    ? $"{Bins.Count} bins"
                    : inputs.Mark("bins.count", $"{Bins.Count} bins"),
                inputs.Mark("bins.cutoff", $"cutoff {Display.Number(Bins.Cutoff, 5)}"),
                Lags is null ? null : inputs.Mark("bins.step", $"{Lags} lags in time of {Display.Number(Step)}"),
                inputs.Mark(
                    "directions",
                    Directions.Length == 0
                        ? "all directions"
                        : $"azimuths {string.Join(", ", Directions.Select(d => Display.Number(d, 4)))}"
                ),
                Directions.Length > 0 ? inputs.Mark("tolerance", $"within {Display.Number(Tolerance)}°") : null,
            }.OfType<string>()
        );
    }

    public DistanceBins Bins { get; }

    /// <summary>The width of a lag in time.</summary>
    public double Step { get; }

    /// <summary>The last lag in time; null for data without times.</summary>
    public int? Lags { get; }

    public string Estimator { get; }

    /// <summary>None for one variogram of all directions.</summary>
    public double[] Directions { get; }

    public double Tolerance { get; }

    public double Bandwidth { get; }

    public string Description { get; }

    public ModelledSpec Resolve(ModelledSpec spec) =>
        spec with
        {
            Bins = new()
            {
                Cutoff = Bins.Cutoff,
                Count = Bins.Count,
                Step = Lags is null ? null : Step,
                Lags = Lags,
            },
            Directions = Directions.Length > 0 ? Directions : null,
            Tolerance = Directions.Length > 0 ? Tolerance : null,
            Bandwidth = Estimator == "kernel" ? Bandwidth : null,
        };
}
