using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Processes;

/// <summary>Checks the processes of a job, and reads the rasters that they name.</summary>
/// <param name="assumed">The system of a raster that names none.</param>
internal sealed class ProcessReader(JobInputs inputs, Plane plane, CoordinateSystem assumed)
{
    public const double MaxEvents = 5_000_000;

    private static readonly string[] CommonKeys = ["family", "thin", "varying", "plus"];

    /// <summary>The keys that a specification gives, but for its family.</summary>
    public static IEnumerable<(string Name, object Value)> Given(ProcessSpec spec) =>
        JobKey
            .Of(typeof(ProcessSpec))
            .Select(key => (key.Name, Value: key.Property.GetValue(spec)!))
            .Where(key => key.Value is not null && key.Name != "family");

    public static string Describe(ProcessData process) =>
        $"{process.Family} ({string.Join(", ", process.Numbers.Select(number => $"{number.Key} {string.Join(" ", number.Value.Select(value => Display.Number(value, 6)))}"))})"
        + (process.Varying is null ? "" : " with a varying intensity")
        + string.Concat(process.Plus.Select(part => $", plus {Describe(part)}"));

    /// <param name="others">The names that the key accepts beside the families', for messages.</param>
    public (ProcessData Data, Recipe Recipe) Read(string key, ProcessSpec spec, params string[] others)
    {
        ProcessFamily family = ProcessFamily.All.FirstOrDefault(known => known.Name == spec.Family)
            ?? throw inputs.Error(
                $"{key}.family",
                $"'{spec.Family}' is not known. {Spelling.Suggest(spec.Family, [.. others, .. ProcessFamily.All.Select(known => known.Name)], "choices")}"
            );
        Dictionary<string, object> given = Given(spec).ToDictionary();
        foreach (string name in given.Keys.Except([.. CommonKeys, .. family.Required, .. family.Optional]))
        {
            inputs.Forbid(
                $"{key}.{name}",
                $"the family '{family.Name}' takes {string.Join(", ", [.. family.Required, .. family.Optional])}, and not this."
            );
        }

        if (family.Required.FirstOrDefault(name => !given.ContainsKey(name)) is { } absent)
        {
            throw inputs.Error(key, $"'{absent}' is missing. The family '{family.Name}' needs {string.Join(", ", family.Required)}.");
        }

        var data = new ProcessData(
            family.Name,
            given.Select(pair => (pair.Key, Numbers: Numbers(pair.Value)!)).Where(pair => pair.Numbers is not null).ToDictionary(),
            spec.Covariance,
            spec.Varying is null ? null : SurfaceData.Of(Varying($"{key}.varying", spec.Varying)),
            [.. (spec.Plus ?? []).Select((part, i) => Read($"{key}.plus[{i}]", part).Data)]
        );
        try
        {
            Recipe recipe = data.ToRecipe(plane.Window);
            return recipe.Events <= MaxEvents
                ? (data, recipe)
                : throw inputs.Error(
                    key,
                    $"one pattern would take about {Display.Number(recipe.Events, 2)} points, and the limit is {MaxEvents:N0}. Intensities are per squared unit of the working system; check them."
                );
        }
        catch (ParameterException fault)
        {
            throw inputs.Error($"{key}.{fault.Key}", fault.Message);
        }
    }

    private static double[]? Numbers(object value) =>
        value switch
        {
            double number => [number],
            int count => [count],
            double[] list => list,
            double[][] matrix => [.. matrix.SelectMany(row => row)],
            _ => null,
        };

    /// <summary>Scaled so that its greatest value in the window is 1.</summary>
    private Surface Varying(string key, VaryingSpec spec)
    {
        Surface surface = spec switch
        {
            { Raster: { } file, Trend: null, Coefficients: null, Covariates: null } => Covariates.Read(inputs, key, file, plane, assumed),
            { Raster: null, Trend: not null, Coefficients: not null } => Exponential(key, spec),
            _ => throw inputs.Error(key, "give either a raster, or 'trend' and 'coefficients'."),
        };
        double[] values =
        [
            .. surface.Values.Zip(Coverage.Of(plane.Window, surface.Grid), (value, share) => share > 0 && !double.IsNaN(value) ? value : 0),
        ];
        double peak = values.Max();
        return values.Min() >= 0 && peak > 0 && double.IsFinite(peak)
            ? surface with
            {
                Values = Array.ConvertAll(values, value => value / peak),
            }
            : throw inputs.Error(key, "an intensity cannot be negative, infinite, or zero everywhere. Check its values in the window.");
    }

    private Surface Exponential(string key, VaryingSpec spec)
    {
        var trend = new Trend(Covariates.Trends(inputs, key + ".", [spec.Trend!], spec.Covariates, plane, assumed)[0], plane.Window);
        string[] terms = [.. trend.Names.Skip(1)];
        if (!spec.Coefficients!.Keys.ToHashSet().SetEquals(terms))
        {
            throw inputs.Error($"{key}.coefficients", $"give one for each of these terms, and no other: {string.Join(", ", terms)}.");
        }

        Grid grid = trend.Grids().Take(2).Last();
        var quadrature = new Quadrature(plane.Window, grid, trend.Columns);
        double[] coefficients = trend.FromUserUnits([0, .. terms.Select(term => spec.Coefficients[term])]);
        return quadrature.Surface([0, .. coefficients[1..]]);
    }
}
