using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

[JobKind("bayes")]
internal sealed record BayesSpec : DataJobSpec
{
    public required BayesResponseSpec[] Responses { get; init; }

    public bool Joint { get; init; } = true;

    /// <summary>The family of the responses that name none.</summary>
    public string? Family { get; init; }

    /// <summary>The same as <see cref="DataSpec.Duplicates"/>.</summary>
    [AllowedValues("error", "average", "first")]
    public string? Duplicates { get; init; }

    /// <summary>The neighbours of Vecchia's approximation, or 0 for exact algebra. By default the size decides.</summary>
    [Range(0, 100)]
    public int? Vecchia { get; init; }

    public McmcSpec Mcmc { get; init; } = new();

    public TargetsSpec? Targets { get; init; }

    public SurfaceSpec? Surface { get; init; }

    public ValidationSpec Validate { get; init; } = new() { Method = "loo" };

    /// <summary>A change to every monthly normal, under which each place may pass to another class.</summary>
    public WhatIfSpec? WhatIf { get; init; }
}

internal sealed record WhatIfSpec
{
    /// <summary>Added to each temperature, in °C.</summary>
    public double Degrees { get; init; }

    /// <summary>The change in each month's precipitation: −10 for a tenth less.</summary>
    public double RainPercent { get; init; }
}

internal sealed record BayesResponseSpec
{
    [Shorthand]
    public required string Formula { get; init; }

    public ClassesSpec? Classes { get; init; }

    public string? Family { get; init; }

    public bool? Nugget { get; init; }

    [AllowedValues("sill", "variances")]
    public string Parameterisation { get; init; } = "sill";

    public PriorsSpec Priors { get; init; } = new();
}

internal sealed record PriorsSpec
{
    public UniformSpec? Phi { get; init; }

    public UniformSpec? Nu { get; init; }

    public UniformSpec? Exponent { get; init; }

    public VariancePriorSpec? Variance { get; init; }

    public VariancePriorSpec? Nugget { get; init; }
}

/// <summary>A uniform prior, or a fixed value.</summary>
internal sealed record UniformSpec
{
    [Shorthand]
    public double? Value { get; init; }

    [Shorthand]
    public double[]? Range { get; init; }
}

internal sealed record VariancePriorSpec
{
    [Shorthand]
    [AllowedValues("uniform-sd", "uniform-variance", "inverse-gamma", "half-cauchy")]
    public string? Family { get; init; }

    /// <summary>The span that the response could take, on the data's scale.</summary>
    public double[]? Range { get; init; }
}

internal sealed record McmcSpec
{
    [Range(1, 64)]
    public int Chains { get; init; } = 4;

    [Range(0, 100_000)]
    public int Warmup { get; init; } = 1500;

    /// <summary>The kept draws of each chain.</summary>
    [Range(10, 1_000_000)]
    public int Draws { get; init; } = 2000;
}
