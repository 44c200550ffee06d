using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A job's covariates, each opened when it is first needed. They supply the terms that a table or a grid lacks.</summary>
internal sealed class CovariateSet
{
    private readonly JobInputs _inputs;
    private readonly Workspace _workspace;
    private readonly Dictionary<string, CovariateSpec> _named;
    private readonly TargetsSpec? _targets;
    private readonly Dictionary<string, Covariate> _opened = [];
    private readonly List<string> _sampled = [];

    public CovariateSet(JobInputs inputs, DataJobSpec job, Workspace workspace)
    {
        _inputs = inputs;
        _workspace = workspace;
        _named = (job as FittedSpec)?.Covariates ?? [];
        _targets = (job as BayesSpec)?.Targets ?? (job as MappingSpec)?.Targets;
        foreach (string name in _named.Keys)
        {
            inputs.Refuse(
                ($"covariates.{name}", name is "x" or "y", "this name is a coordinate's. Choose another."),
                ($"covariates.{name}", Spelt(_targets?.Rasters, name) is not null, "'targets.rasters' has this name too. Remove one.")
            );
        }
    }

    public string[] Names => [.. _targets?.Rasters?.Keys.AsEnumerable() ?? [], .. _named.Keys];

    /// <summary>Those that were read at the data's sites, each with its file.</summary>
    public IEnumerable<string> Sampled => _sampled.Distinct();

    /// <summary>The covariate of a name, in any case; null if the job has none.</summary>
    public Covariate? Find(string name) =>
        Spelt(_targets?.Rasters, name) is { } raster ? OfTargets(_targets!, raster)
        : Spelt(_named, name) is { } own ? Open($"covariates.{own}", _named[own], declared: null)
        : null;

    /// <summary>One of the rasters under <c>targets</c>.</summary>
    public Covariate OfTargets(TargetsSpec targets, string name) =>
        Open($"targets.rasters.{name}", targets.Rasters![name], _inputs.System("targets.crs", targets.Crs));

    /// <summary>A covariate at some rows of a table that has no such column.</summary>
    public double[] Sample(string name, PlaceTable places, int[] rows)
    {
        Covariate covariate = Find(name)!;
        Site[] sites = Array.ConvertAll(rows, row => places.Sites[row]);
        double[] values = covariate.At(sites, places.System);
        int[] empty = [.. rows.Where((_, place) => sites[place].IsFinite && double.IsNaN(values[place]))];
        if (empty.Length > 0 && values.All(double.IsNaN))
        {
            throw new InputException(
                $"{covariate.Data.Path} has no value at any row of {places.Table.Name}, which lacks the column '{name}'. "
                    + $"Check for swapped x and y, or give the file's true system as '{covariate.Data.Key}.crs'."
            );
        }

        if (empty.Length > 0)
        {
            string flat = covariate.Data.Measure == "aspect" ? " Flat ground has no aspect, but has a northness and an eastness." : "";
            _inputs.Warn($"{covariate.Data.Path} gives no '{name}' at {places.Names.List(empty)} of {places.Table.Name}.{flat}");
        }

        if (places == _workspace.Data)
        {
            _sampled.Add($"{name} from {covariate.Data.Path}");
        }

        return values;
    }

    private static string? Spelt(Dictionary<string, CovariateSpec>? specs, string name) =>
        specs?.ContainsKey(name) == true ? name : specs?.Keys.FirstOrDefault(key => key.Equals(name, StringComparison.OrdinalIgnoreCase));

    private Covariate Open(string key, CovariateSpec spec, CoordinateSystem? declared)
    {
        if (_opened.TryGetValue(key, out Covariate? covariate))
        {
            return covariate;
        }

        _inputs.Forbid($"{key}.cell", "this key is for the covariates of events. Here each place gets its exact value.");
        covariate = Covariate.Open(_inputs, key, spec, new(declared, _workspace.Data.System, _workspace.System));
        covariate.WarnIfFar(_inputs, _workspace.Bounds);
        _opened[key] = covariate;
        return covariate;
    }
}
