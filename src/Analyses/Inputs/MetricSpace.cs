using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Whether a job measures in a plane or on the sphere, and which of its keys need a plane without times.</summary>
internal static class MetricSpace
{
    /// <summary>The local projection keeps within this for 1,800 km from its centre.</summary>
    private const double MostScaleError = 0.01;

    /// <summary>Beyond this, a job on the sphere is drawn on the map of the world.</summary>
    private const double MostDrawnError = 0.15;

    /// <param name="located">The data's sites, as they were read.</param>
    public static CoordinateSystem WorkingSystem(JobInputs inputs, DataJobSpec job, CoordinateSystem data, Site[] located)
    {
        CoordinateSystem? named = inputs.System("crs", job.Crs);
        inputs.Refuse(
            ("data.crs", data.IsWorld, "give the system that the coordinates are in. It is the job's own 'crs' that can be sphere."),
            ("crs", named?.IsWorld == true && job is not FittedSpec, "only variogram, krige, simulate and bayes work on the sphere."),
            ("crs", named?.IsWorld == true && !data.IsConvertible, "the sphere needs places on the globe. Give their system as 'data.crs'.")
        );
        if (named is { IsWorld: false } || (named is null && !data.IsGeographic))
        {
            return named ?? data;
        }

        CoordinateSystem local = data.LocalTo(located);
        if (named is null && (job is not FittedSpec fitted || !data.IsConvertible || KeysOfPlane(fitted).Any()))
        {
            return local;
        }

        double error = SiteWarnings.GreatestScaleError(local, [.. located.Select(data.To(local)).Where(site => site.IsFinite)]);
        return named is null && error <= MostScaleError
            ? local
            : (error <= MostDrawnError ? local : CoordinateSystem.World) with { MeasuresChords = true };
    }

    /// <summary>Refuses the keys that do not suit the job's space.</summary>
    public static void Check(JobInputs inputs, FittedSpec job, Workspace workspace)
    {
        foreach (string key in workspace.System.MeasuresChords ? KeysOfPlane(job) : [])
        {
            throw inputs.Error(key, "this needs a plane, and the job works on the sphere. Remove it, or name a projected system as 'crs'.");
        }

        bool hasTimes = workspace.Data.Time is not null;
        foreach (string key in hasTimes ? KeysOfSpaceAlone(job) : KeysOfTime(job))
        {
            throw inputs.Error(key, hasTimes ? "this does not go with 'data.time'. Remove one of them." : "this needs 'data.time'.");
        }
    }

    private static IEnumerable<string> KeysOfPlane(FittedSpec job)
    {
        static bool HasDirection(double? azimuth, double? ratio, bool? anisotropic) => anisotropic ?? (azimuth ?? ratio) is not null;
        StructureSpec[] model = (job as ModelledSpec)?.Model ?? [];
        BayesResponseSpec[] responses = (job as BayesSpec)?.Responses ?? [];
        return KeysOfFlatSites(job)
            .Concat(
                Given(
                    ("model", model.Any(s => s.Family == "circular" || HasDirection(s.Azimuth, s.Ratio, s.Anisotropic))),
                    ("responses", responses.Any(r => r.Family == "circular" || HasDirection(r.Azimuth, r.Ratio, r.Anisotropic))),
                    ("family", job is BayesSpec { Family: "circular" })
                )
            );
    }

    private static IEnumerable<string> KeysOfSpaceAlone(FittedSpec job) =>
        KeysOfFlatSites(job)
            .Concat(
                Given(
                    ("directions", job is ModelledSpec { Directions: not null }),
                    ("estimator", job is ModelledSpec { Estimator: "kernel" }),
                    ("fit", job is ModelledSpec { Fit: "average" })
                )
            );

    /// <summary>Those that work with neither times nor the sphere.</summary>
    private static IEnumerable<string> KeysOfFlatSites(FittedSpec job) =>
        Given(
            ("block", job is MappingSpec { Block: not null }),
            ("surface", job is MappingSpec { Surface: not null } or BayesSpec { Surface: not null }),
            ("new_stations", job is IMapQuestions { NewStations: not null }),
            ("adapt", job is KrigeSpec { Adapt: true }),
            ("fit", job is ModelledSpec { Fit: "gls" }),
            ("estimator", job is ModelledSpec { Estimator: "cloud" })
        );

    private static IEnumerable<string> KeysOfTime(FittedSpec job) =>
        Given(
            ("bins", job is ModelledSpec { Bins: { Step: not null } or { Lags: not null } }),
            ("responses", job is BayesSpec bayes && bayes.Responses.Any(response => response.Priors.Psi is not null))
        );

    private static IEnumerable<string> Given(params (string Key, bool IsGiven)[] keys) =>
        keys.Where(key => key.IsGiven).Select(key => key.Key);
}
