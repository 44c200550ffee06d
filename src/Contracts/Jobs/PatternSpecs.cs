using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A job kind whose rows are events.</summary>
internal abstract record EventJobSpec : DataJobSpec
{
    /// <summary>The column whose levels are each analysed on their own; or year(column) or month(column) of dates.</summary>
    public string? By { get; init; }
}

/// <summary>Tests of whether events are placed at random.</summary>
[JobKind("csr")]
internal sealed record CsrSpec : EventJobSpec
{
    /// <summary>Columns and rows; one number stands for both.</summary>
    public int[]? Quadrats { get; init; }

    /// <summary>The smallest quadrats of the analyses of scale, along each side: a power of two, or 0 for none.</summary>
    [Range(0, 256)]
    public int? Scales { get; init; }

    public TypesSpec? Types { get; init; }

    /// <summary>Whether to write the Dirichlet tessellation.</summary>
    public bool Dirichlet { get; init; }

    /// <summary>The random patterns and permutations behind the tests.</summary>
    [Range(0, 99_999)]
    public int Simulations { get; init; } = 999;
}

/// <summary>Summary functions of events, such as Ripley's K, among those of a null model's simulations.</summary>
[JobKind("envelope")]
internal sealed record EnvelopeSpec : EventJobSpec
{
    /// <summary>By spatstat's names: K, L, pcf, G, F, J, H, and forms such as Linhom and Kcross.</summary>
    public string[]? Functions { get; init; }

    public RadiiSpec R { get; init; } = new();

    /// <summary>The edge correction.</summary>
    [AllowedValues("isotropic", "translation", "border", "none")]
    public string Correction { get; init; } = "isotropic";

    public TypesSpec? Types { get; init; }

    public IntensityModelSpec? Intensity { get; init; }

    /// <summary>What is simulated: csr, inhomogeneous, random-labelling, toroidal-shift, or a process.</summary>
    public ProcessSpec NullModel { get; init; } = new() { Family = "csr" };

    /// <summary>Of the null model; 0 gives the observed functions alone.</summary>
    [Range(0, 99_999)]
    public int Simulations { get; init; } = 199;

    /// <summary>The pointwise bounds are the simulations of this rank from either end.</summary>
    [Range(1, 50_000)]
    public int Rank { get; init; } = 1;

    /// <summary>The level of the global envelopes.</summary>
    [Positive]
    public double Alpha { get; init; } = 0.05;

    /// <summary>Whether to estimate the variance of K.</summary>
    public bool Variance { get; init; }

    public LIndexSpec? LIndex { get; init; }
}

/// <summary>A kernel map of the events per unit area.</summary>
[JobKind("intensity")]
internal sealed record IntensitySpec : EventJobSpec
{
    public BandwidthSpec Bandwidth { get; init; } = new();

    /// <summary>The shape of the kernel.</summary>
    [AllowedValues("gaussian", "quartic", "disc")]
    public string Kernel { get; init; } = "gaussian";

    public TargetsSpec? Targets { get; init; }

    /// <summary>The area that intensities refer to, in squared working units.</summary>
    [Positive]
    public double Per { get; init; } = 1;

    /// <summary>The bootstrap replicates behind the confidence bands.</summary>
    [Range(0, 9999)]
    public int? Bands { get; init; }

    /// <summary>Intensities whose chance of being exceeded is mapped.</summary>
    public double[]? Exceeds { get; init; }
}

/// <summary>Equally spaced distances from zero.</summary>
internal sealed record RadiiSpec
{
    /// <summary>The greatest distance, in working units.</summary>
    [Shorthand]
    [Positive]
    public double? Max { get; init; }

    /// <summary>The steps from zero to it.</summary>
    [Range(1, 2000)]
    public int? Steps { get; init; }
}

/// <summary>Two types of event to compare.</summary>
internal sealed record TypesSpec
{
    /// <summary>The column of the types.</summary>
    public required string Column { get; init; }

    /// <summary>The type from whose events distances are measured.</summary>
    public required string From { get; init; }

    /// <summary>The type whose events are counted.</summary>
    public required string To { get; init; }

    /// <summary>Whether to take Lotwick and Silverman's average of both directions.</summary>
    public bool? Symmetric { get; init; }
}

/// <summary>Compares the events of every two years, up to a lag.</summary>
internal sealed record LIndexSpec
{
    /// <summary>The column of the years.</summary>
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

    /// <summary>The shape of the kernel.</summary>
    [AllowedValues("gaussian", "quartic", "disc")]
    public string? Kernel { get; init; }

    /// <summary>The right side of a formula over x, y and the covariates.</summary>
    public string? Trend { get; init; }

    /// <summary>For each covariate, its raster, or how it is derived from a file.</summary>
    public Dictionary<string, CovariateSpec>? Covariates { get; init; }
}

/// <summary>The kernel's standard deviation, or a selector such as bootstrap-exact, diggle, likelihood or scott.</summary>
internal sealed record BandwidthSpec
{
    /// <summary>The name of a selector, or the bandwidth itself.</summary>
    [Shorthand]
    public string? Method { get; init; }

    /// <summary>The least candidate.</summary>
    [Positive]
    public double? From { get; init; }

    /// <summary>The greatest candidate.</summary>
    [Positive]
    public double? To { get; init; }

    /// <summary>The number of candidates.</summary>
    [Range(2, 1000)]
    public int? Steps { get; init; }

    /// <summary>The patterns that the selector 'bootstrap' draws.</summary>
    [Range(2, 100_000)]
    public int? Replicates { get; init; }

    /// <summary>The bandwidth of the estimate that the bootstrap draws from.</summary>
    [Positive]
    public double? Pilot { get; init; }
}
