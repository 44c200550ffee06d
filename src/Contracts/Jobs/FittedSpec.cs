using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>The keys of the job kinds that fit a model of some responses.</summary>
internal abstract record FittedSpec : DataJobSpec
{
    /// <summary>For each term that a table or a grid lacks, its raster, or how it is derived from a file.</summary>
    public Dictionary<string, CovariateSpec>? Covariates { get; init; }

    /// <summary>Models to compare: for each name, the keys that replace the job's own. The best one is mapped.</summary>
    public Dictionary<string, VariantSpec>? Variants { get; init; }

    /// <summary>The results folder of an earlier job with the same data and model, whose fit is used in place of a new one.</summary>
    public string? Reuse { get; init; }

    /// <summary>The file that <see cref="Reuse"/> stands for.</summary>
    public InputPath? ReusedFile =>
        Reuse is null ? null
        : Reuse.EndsWith(ResultNames.Fit, StringComparison.Ordinal) ? new(Reuse)
        : new($"{Reuse.TrimEnd('/', '\\')}/{ResultNames.Fit}");

    public abstract IReadOnlyList<ResponseSpec> ListResponses();

    /// <param name="classes">For each response.</param>
    public abstract FittedSpec WithClasses(IEnumerable<ClassesSpec?> classes);
}

/// <summary>The keys that ask questions of a map as a whole.</summary>
internal interface IMapQuestions
{
    ZonesSpec? Zones { get; }

    NewStationsSpec? NewStations { get; }
}

/// <summary>The keys that a response has in every kind.</summary>
internal abstract record ResponseSpec
{
    /// <summary>The response and its trend, such as log(io) ~ altitude.</summary>
    [Shorthand]
    public required string Formula { get; init; }

    public ClassesSpec? Classes { get; init; }

    /// <summary>Its unit, which GeoTIFFs carry. By default the one that its column states, as in "Zn (ppm)".</summary>
    public string? Unit { get; init; }
}

/// <summary>Districts, for each of which the mean and the share of each class are given with intervals. {} is the whole map.</summary>
internal sealed record ZonesSpec
{
    /// <summary>A file of polygons. Without one, the whole map is one zone.</summary>
    [Shorthand]
    public InputPath? File { get; init; }

    /// <summary>The layer of a GeoPackage, folder of KML or member of an archive, if there are several of polygons.</summary>
    public string? Layer { get; init; }

    /// <summary>The attribute that names each zone. Polygons of one name are one zone.</summary>
    public string? Name { get; init; }

    /// <summary>The joint realisations from which the intervals come.</summary>
    [Range(20, 100_000)]
    public int? Realisations { get; init; }
}

/// <summary>Where to measure next.</summary>
internal sealed record NewStationsSpec
{
    /// <summary>How many are placed.</summary>
    [Shorthand]
    [Range(1, 100)]
    public int Count { get; init; } = 5;

    /// <summary>A table of the places that can be chosen, with their covariates. By default, the targets.</summary>
    public InputPath? Candidates { get; init; }

    /// <summary>What they should reduce most. By default the misclassification, if a response has classes.</summary>
    [AllowedValues("misclassification", "variance")]
    public string? Goal { get; init; }
}
