using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

[JobKind("explore")]
internal sealed record ExploreSpec : DataJobSpec
{
    public string[]? Variables { get; init; }
}

/// <summary>The keys of the job kinds that fit a variogram model, or are given one.</summary>
internal abstract record ModelledSpec : DataJobSpec
{
    public required KrigedResponseSpec[] Responses { get; init; }

    /// <summary>The same as <see cref="DataSpec.Duplicates"/>.</summary>
    [AllowedValues("error", "average", "first")]
    public string? Duplicates { get; init; }

    public LagBinsSpec Bins { get; init; } = new();

    [AllowedValues("classical", "robust", "kernel", "cloud")]
    public string Estimator { get; init; } = "classical";

    /// <summary>The standard deviation of the kernel estimator's weights.</summary>
    [Positive]
    public double? Bandwidth { get; init; }

    public double[]? Directions { get; init; }

    /// <summary>In degrees, to each side of a direction.</summary>
    [Positive]
    public double? Tolerance { get; init; }

    public StructureSpec[]? Model { get; init; }

    [AllowedValues("wls", "cressie", "ols", "gls", "ml", "reml")]
    public string? Fit { get; init; }

    /// <summary>The neighbours of Vecchia's approximation. Giving them turns it on, whatever the size.</summary>
    [Range(5, 100)]
    public int? Vecchia { get; init; }

    public ValidationSpec? Validate { get; init; }
}

[JobKind("variogram")]
internal sealed record VariogramSpec : ModelledSpec;

/// <summary>The keys of the job kinds that map with a variogram model.</summary>
internal abstract record MappingSpec : ModelledSpec
{
    public TargetsSpec? Targets { get; init; }

    public BlockSpec? Block { get; init; }

    [Range(1, 1000)]
    public int? Neighbours { get; init; }

    [Positive]
    public double? Radius { get; init; }

    public SurfaceSpec? Surface { get; init; }
}

[JobKind("krige")]
internal sealed record KrigeSpec : MappingSpec;

[JobKind("simulate")]
internal sealed record SimulateSpec : MappingSpec
{
    [Range(1, 100_000)]
    public int Realisations { get; init; } = 100;

    /// <summary>How many realisations are written whole.</summary>
    [Range(0, 10_000)]
    public int Keep { get; init; }

    public bool Conditional { get; init; } = true;
}

internal sealed record KrigedResponseSpec
{
    [Shorthand]
    public required string Formula { get; init; }

    public ClassesSpec? Classes { get; init; }

    /// <summary>The known mean, on the formula's scale.</summary>
    public double? Mean { get; init; }
}

internal sealed record LagBinsSpec
{
    [Positive]
    public double? Cutoff { get; init; }

    [Shorthand]
    [Range(1, 500)]
    public int Count { get; init; } = 15;
}

/// <summary>A number that is given is fixed, and one that is left out is fitted.</summary>
internal sealed record StructureSpec
{
    [Shorthand]
    public required string Family { get; init; }

    public SillSpec? Sill { get; init; }

    public SillSpec? Slope { get; init; }

    [Positive]
    public double? Range { get; init; }

    public double? Nu { get; init; }

    public double? Exponent { get; init; }

    public double? Azimuth { get; init; }

    public double? Ratio { get; init; }

    /// <summary>Fits both the azimuth and the ratio. Without it or either of those, the structure is isotropic.</summary>
    public bool? Anisotropic { get; init; }
}

internal sealed record SillSpec
{
    [Shorthand]
    public double? Value { get; init; }

    /// <summary>A row for each response.</summary>
    [Shorthand]
    public double[][]? Matrix { get; init; }
}

internal sealed record BlockSpec
{
    [Positive]
    public double? Width { get; init; }

    [Positive]
    public double? Height { get; init; }

    [Positive]
    public double? Radius { get; init; }

    public InputPath? Polygons { get; init; }
}
