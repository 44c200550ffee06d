using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Finds the attribute that names the polygons of a file.</summary>
/// <param name="key">The key of the job that can name that attribute.</param>
/// <param name="attributes">Null for a file that has none.</param>
internal sealed class PolygonNames(JobInputs inputs, string key, InputPath file, Table? attributes)
{
    /// <summary>The first two columns are a polygon's place.</summary>
    private string[] Known => [.. attributes?.Headers.Skip(2) ?? []];

    /// <summary>The column that the job names; null if it names none.</summary>
    public int? Column(string? name) =>
        name is null
            ? null
            : attributes?.Find(name)
                ?? throw inputs.Error(key, $"{file} has no attribute '{name}'. {Spelling.Suggest(name, Known, "attributes")}");

    /// <summary>Warns that the polygons are known only by their numbers, unless there is just one.</summary>
    public void WarnOfNumbers(int polygons)
    {
        if (polygons > 1)
        {
            string remedy = Known.Length == 0 ? "It has no attribute to name them by." : $"Set '{key}' to one of: {Spelling.List(Known)}.";
            inputs.Warn($"The polygons of {file} have no names, so they are numbered in the file's order. {remedy}");
        }
    }
}
