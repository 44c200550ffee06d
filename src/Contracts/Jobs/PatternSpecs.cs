using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A job kind whose rows are events.</summary>
internal abstract record EventJobSpec : DataJobSpec
{
    /// <summary>The column whose levels are each analysed on their own.</summary>
    public string? By { get; init; }
}

[JobKind("csr")]
internal sealed record CsrSpec : EventJobSpec
{
    /// <summary>Columns and rows; one number stands for both.</summary>
    public int[]? Quadrats { get; init; }

    /// <summary>The smallest quadrats of the analyses of scale, along each side: a power of two, or 0 for none.</summary>
    [Range(0, 256)]
    public int? Scales { get; init; }

    public TypesSpec? Types { get; init; }

    public bool Dirichlet { get; init; }

    [Range(0, 99_999)]
    public int Simulations { get; init; } = 999;
}

[JobKind("envelope")]
internal sealed record EnvelopeSpec : EventJobSpec
{
    public string[]? Functions { get; init; }

    public RadiiSpec R { get; init; } = new();

    [AllowedValues("isotropic", "translation", "border", "none")]
    public string Correction { get; init; } = "isotropic";

    public TypesSpec? Types { get; init; }

    public IntensityModelSpec? Intensity { get; init; }

    public ProcessSpec NullModel { get; init; } = new() { Family = "csr" };

    [Range(0, 99_999)]
    public int Simulations { get; init; } = 199;

    /// <summary>The pointwise bounds are the simulations of this rank from either end.</summary>
    [Range(1, 50_000)]
    public int Rank { get; init; } = 1;

    /// <summary>The level of the global envelopes.</summary>
    [Positive]
    public double Alpha { get; init; } = 0.05;

    public bool Variance { get; init; }

    public LIndexSpec? LIndex { get; init; }
}

[JobKind("intensity")]
internal sealed record IntensitySpec : EventJobSpec
{
    public BandwidthSpec Bandwidth { get; init; } = new();

    [AllowedValues("gaussian", "quartic", "disc")]
    public string Kernel { get; init; } = "gaussian";

    public TargetsSpec? Targets { get; init; }

    /// <summary>The area that intensities refer to, in squared working units.</summary>
    [Positive]
    public double Per { get; init; } = 1;

    /// <summary>The bootstrap replicates behind the confidence bands.</summary>
    [Range(0, 9999)]
    public int? Bands { get; init; }

    public double[]? Exceeds { get; init; }
}

internal sealed record RadiiSpec
{
    [Shorthand]
    [Positive]
    public double? Max { get; init; }

    [Range(1, 2000)]
    public int? Steps { get; init; }
}

internal sealed record TypesSpec
{
    public required string Column { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    /// <summary>Whether to take Lotwick and Silverman's average of both directions.</summary>
    public bool? Symmetric { get; init; }
}

internal sealed record LIndexSpec
{
    [Shorthand]
    public required string Column { get; init; }

    /// <summary>The greatest lag.</summary>
    [Range(1, 100)]
    public int? Lags { get; init; }
}

/// <summary>How a varying intensity is estimated: by a kernel, or by a fitted trend.</summary>
internal sealed record IntensityModelSpec
{
    [Shorthand]
    public BandwidthSpec? Bandwidth { get; init; }

    [AllowedValues("gaussian", "quartic", "disc")]
    public string? Kernel { get; init; }

    public string? Trend { get; init; }

    public Dictionary<string, InputPath>? Covariates { get; init; }
}

internal sealed record BandwidthSpec
{
    /// <summary>The name of a selector, or the bandwidth itself.</summary>
    [Shorthand]
    public string? Method { get; init; }

    [Positive]
    public double? From { get; init; }

    [Positive]
    public double? To { get; init; }

    [Range(2, 1000)]
    public int? Steps { get; init; }

    [Range(2, 100_000)]
    public int? Replicates { get; init; }

    [Positive]
    public double? Pilot { get; init; }
}
