using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

[JobKind("pattern")]
internal sealed record PatternSpec : JobSpec
{
    /// <summary>Only lends its system, and its bounding box when there is no window.</summary>
    public DataSpec? Data { get; init; }

    public required ProcessSpec Process { get; init; }

    [Range(1, 99_999)]
    public int Simulations { get; init; } = 1;
}

[JobKind("ppm")]
internal sealed record PpmSpec : EventJobSpec
{
    /// <summary>The right side of a formula; or several, of which the one with the least AIC is kept.</summary>
    public string[] Trend { get; init; } = ["1"];

    public Dictionary<string, InputPath>? Covariates { get; init; }

    public InteractionSpec? Interaction { get; init; }

    [AllowedValues("thomas", "matern-cluster", "lgcp")]
    public string? Cluster { get; init; }

    /// <summary>The cells along the longer side. Left out, the quadrature is refined until the estimates settle.</summary>
    [Range(16, 2048)]
    public int? Quadrature { get; init; }

    /// <summary>The rounds of the parametric bootstrap.</summary>
    [Range(0, 9999)]
    public int Simulations { get; init; } = 199;

    /// <summary>For the K function of the diagnostics and of a cluster fit.</summary>
    public RadiiSpec R { get; init; } = new();

    /// <summary>The radii of Guan's test.</summary>
    public double[]? Guan { get; init; }

    /// <summary>The bandwidth of the smoothed residuals.</summary>
    [Positive]
    public double? Smoothing { get; init; }

    public TargetsSpec? Targets { get; init; }

    /// <inheritdoc cref="IntensitySpec.Per"/>
    [Positive]
    public double Per { get; init; } = 1;
}

/// <summary>The keys that give an interaction its shape.</summary>
internal abstract record InteractionShapeSpec
{
    [Shorthand]
    public required string Family { get; init; }

    /// <summary>One radius, a list, or a matrix over types.</summary>
    public double[][]? R { get; init; }

    [Positive]
    public double? Sat { get; init; }

    [Positive]
    public double? Hardcore { get; init; }
}

internal sealed record InteractionSpec : InteractionShapeSpec
{
    /// <summary>The radii among which to choose.</summary>
    public ProfileSpec? Profile { get; init; }

    /// <summary>The column of the types.</summary>
    public string? Column { get; init; }
}

internal sealed record ProfileSpec
{
    [Positive]
    public double? From { get; init; }

    [Positive]
    public double? To { get; init; }

    [Range(2, 200)]
    public int Steps { get; init; } = 20;
}

/// <summary>A point process, or one of an envelope's own null models. Each family takes some of the keys.</summary>
internal sealed record ProcessSpec : InteractionShapeSpec
{
    [Positive]
    public double? Lambda { get; init; }

    [Range(1, 5_000_000)]
    public int? N { get; init; }

    [Positive]
    public double? Kappa { get; init; }

    [Positive]
    public double? Scale { get; init; }

    public double? Mu { get; init; }

    [Positive]
    public double? Variance { get; init; }

    public string? Covariance { get; init; }

    [Positive]
    public double? Nu { get; init; }

    [Positive]
    public double? Ratio { get; init; }

    public double[]? Beta { get; init; }

    /// <summary>One number, a list, or a matrix over types.</summary>
    public double[][]? Gamma { get; init; }

    [Positive]
    public double? Eta { get; init; }

    [Range(10, 100_000)]
    public int? Sweeps { get; init; }

    /// <summary>The chance that an event is kept.</summary>
    [Positive]
    public double? Thin { get; init; }

    public VaryingSpec? Varying { get; init; }

    /// <summary>Independent processes that are laid over this one.</summary>
    public ProcessSpec[]? Plus { get; init; }
}

/// <summary>The shape of a varying intensity: a raster's values, or the exponential of a trend.</summary>
internal sealed record VaryingSpec
{
    [Shorthand]
    public InputPath? Raster { get; init; }

    public string? Trend { get; init; }

    /// <summary>For each term of the trend, under the name that a fit gives it.</summary>
    public Dictionary<string, double>? Coefficients { get; init; }

    public Dictionary<string, InputPath>? Covariates { get; init; }
}
