using System.ComponentModel.DataAnnotations;
using System.Reflection;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>The keys that every job kind has. A property's key is its name in snake case.</summary>
internal abstract record JobSpec
{
    /// <summary>The specifications that carry a <see cref="JobKindAttribute"/>, in the order of their names.</summary>
    public static IReadOnlyDictionary<string, Type> Kinds { get; } =
        new SortedDictionary<string, Type>(
            typeof(JobSpec)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(JobSpec)) && !type.IsAbstract)
                .ToDictionary(type => type.GetCustomAttribute<JobKindAttribute>()!.Name),
            StringComparer.Ordinal
        );

    public required string Kind { get; init; }

    public string? Title { get; init; }

    public long Seed { get; init; } = 1;

    public string? Crs { get; init; }

    public WindowSpec? Window { get; init; }
}

/// <summary>A job kind that analyses a table.</summary>
internal abstract record DataJobSpec : JobSpec
{
    public required DataSpec Data { get; init; }
}

/// <summary>The keys that say how a table of places is read.</summary>
internal abstract record TableSpec
{
    public string? X { get; init; }

    public string? Y { get; init; }

    public string? Crs { get; init; }

    public string[]? Missing { get; init; }
}

internal sealed record DataSpec : TableSpec
{
    [Shorthand]
    public required InputPath File { get; init; }

    /// <summary>For each column, the values whose rows are kept.</summary>
    public Dictionary<string, string[]>? Where { get; init; }

    [AllowedValues("error", "average", "first")]
    public string? Duplicates { get; init; }

    /// <summary>In degrees, for the bioclimatic indices of a table whose coordinates do not give it.</summary>
    public double? Latitude { get; init; }
}

internal sealed record WindowSpec
{
    [Shorthand]
    public InputPath? File { get; init; }

    /// <summary>xmin, xmax, ymin, ymax.</summary>
    [Shorthand]
    public double[]? Box { get; init; }
}

internal sealed record TargetsSpec : TableSpec
{
    [Shorthand]
    public InputPath? File { get; init; }

    public Dictionary<string, InputPath>? Rasters { get; init; }

    [Positive]
    public double? Cell { get; init; }
}

internal sealed record ClassesSpec
{
    [Shorthand]
    public string? Preset { get; init; }

    [Shorthand]
    public double[]? Breaks { get; init; }

    public string[]? Names { get; init; }
}

internal sealed record ValidationSpec
{
    [Shorthand]
    [AllowedValues("loo", "none")]
    public string? Method { get; init; }

    [Range(2, 100)]
    public int? Folds { get; init; }

    [Positive]
    public double? Blocks { get; init; }

    public InputPath? File { get; init; }
}

/// <summary>A file as the job names it, relative to the job file. The client sends its contents along with the job.</summary>
internal sealed record InputPath(string Path)
{
    /// <summary>For a Shapefile, the file beside it that names its coordinate system.</summary>
    public string? Projection =>
        Path.EndsWith(".shp", StringComparison.OrdinalIgnoreCase) ? Path[..^3] + (Path[^1] == 'P' ? "PRJ" : "prj") : null;

    public override string ToString() => Path;
}
