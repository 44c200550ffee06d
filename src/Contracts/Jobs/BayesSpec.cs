using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>Bayesian surfaces: a Gaussian process for each response, and the chance of each class at each target.</summary>
[JobKind("bayes")]
internal sealed record BayesSpec : FittedSpec, IMapQuestions
{
    /// <summary>What is mapped, each with its formula. A joint model conditions each on those before it.</summary>
    [ModelKey]
    public required BayesResponseSpec[] Responses { get; init; }

    /// <summary>Whether the responses are coregionalised; otherwise each is fitted alone.</summary>
    [ModelKey]
    public bool Joint { get; init; } = true;

    /// <summary>Whether the responses of a joint model share one correlation function, which is the first response's.</summary>
    [ModelKey]
    public bool Separable { get; init; }

    /// <summary>The family of the responses that name none.</summary>
    [ModelKey(ShapesFit = false)]
    public string? Family { get; init; }

    /// <summary>What to do with rows at one site; the same as data.duplicates.</summary>
    [AllowedValues("error", "average", "first", "keep")]
    public string? Duplicates { get; init; }

    /// <summary>The neighbours of Vecchia's approximation, or 0 for exact algebra. By default the size decides.</summary>
    [Range(0, 100)]
    [ModelKey]
    public int? Vecchia { get; init; }

    [ModelKey]
    public McmcSpec Mcmc { get; init; } = new();

    /// <summary>
    /// Predicts from every posterior draw, and not from a few weighted ones that give the same results to a measured error.
    /// </summary>
    [ModelKey(ShapesFit = false)]
    public bool AllDraws { get; init; }

    public TargetsSpec? Targets { get; init; }

    public SurfaceSpec? Surface { get; init; }

    public ValidationSpec Validate { get; init; } = new() { Method = "loo" };

    /// <summary>A change to every monthly normal, under which each place may pass to another class.</summary>
    public WhatIfSpec? WhatIf { get; init; }

    public ZonesSpec? Zones { get; init; }

    public NewStationsSpec? NewStations { get; init; }

    /// <summary>How many joint realisations of the posterior predictive are written whole.</summary>
    [Range(1, 1000)]
    public int? Realisations { get; init; }

    /// <summary>Whether the maps are those of the variants' mixture, by their stacking weights, and not of the best variant.</summary>
    public bool? Stack { get; init; }

    public override IReadOnlyList<ResponseSpec> ListResponses() => Responses;

    public override FittedSpec WithClasses(IEnumerable<ClassesSpec?> classes) =>
        this with
        {
            Responses = [.. Responses.Zip(classes, (response, own) => response with { Classes = own })],
        };
}

internal sealed record WhatIfSpec
{
    /// <summary>Added to each temperature, in °C.</summary>
    public double Degrees { get; init; }

    /// <summary>The change in each month's precipitation: −10 for a tenth less.</summary>
    public double RainPercent { get; init; }
}

internal sealed record BayesResponseSpec : ResponseSpec
{
    /// <summary>The correlation function, such as matern, exponential, gaussian or spherical.</summary>
    public string? Family { get; init; }

    /// <summary>How an observation depends on the field. By default it is normal, on the formula's scale.</summary>
    [AllowedValues("normal", "binomial", "poisson", "negative-binomial", "hurdle")]
    public string? Distribution { get; init; }

    /// <summary>For a binomial response, the column of the numbers tested. Without it, each row is one trial.</summary>
    public string? Trials { get; init; }

    /// <summary>For a count, the column of the time, area or effort to which its mean is in proportion.</summary>
    public string? Exposure { get; init; }

    /// <summary>For a normal response, the column of each row's known standard error, on the formula's scale.</summary>
    public string? StandardError { get; init; }

    /// <summary>For a normal response, the column that flags values which are only a limit: 1, yes or below; or above.</summary>
    public string? Censored { get; init; }

    /// <summary>Whether the response has white noise. By default only the last response of a joint model has.</summary>
    public bool? Nugget { get; init; }

    /// <summary>Of the longest axis, in degrees clockwise from north. If only the ratio is given, it is sampled.</summary>
    public double? Azimuth { get; init; }

    /// <summary>The shortest range over the longest. If only the azimuth is given, it is sampled.</summary>
    public double? Ratio { get; init; }

    /// <summary>Samples both the azimuth and the ratio. Without it or either of those, the response is isotropic.</summary>
    public bool? Anisotropic { get; init; }

    /// <summary>Whether the variance prior is on the whole sill, or on the spatial and nugget variances apart.</summary>
    [AllowedValues("sill", "variances")]
    public string Parameterisation { get; init; } = "sill";

    public PriorsSpec Priors { get; init; } = new();
}

/// <summary>The priors of the covariance parameters. The coefficients have a flat one.</summary>
internal sealed record PriorsSpec
{
    /// <summary>
    /// The decay, per working unit: [low, high] for a uniform prior, or a number to fix it. By default it is log-uniform.
    /// </summary>
    public DecayPriorSpec? Phi { get; init; }

    /// <summary>With 'data.time', the decay per unit of time, given as phi is.</summary>
    public DecayPriorSpec? Psi { get; init; }

    /// <summary>The Matérn's smoothness: [low, high], or a number to fix it.</summary>
    public UniformSpec? Nu { get; init; }

    /// <summary>The powered exponential's exponent: [low, high], or a number to fix it.</summary>
    public UniformSpec? Exponent { get; init; }

    /// <summary>The prior of the sill, or of the spatial variance.</summary>
    public VariancePriorSpec? Variance { get; init; }

    /// <summary>The prior of the nugget variance, under the parameterisation 'variances'.</summary>
    public VariancePriorSpec? Nugget { get; init; }
}

/// <summary>A uniform prior, or a fixed value.</summary>
internal record UniformSpec
{
    /// <summary>The fixed value.</summary>
    [Shorthand]
    public double? Value { get; init; }

    /// <summary>The bounds of the uniform prior.</summary>
    [Shorthand]
    public double[]? Range { get; init; }
}

/// <summary>A prior on the decay between two bounds, or a fixed value.</summary>
internal sealed record DecayPriorSpec : UniformSpec
{
    /// <summary>Whether the decay is uniform between its bounds, or its logarithm is. Bounds alone mean uniform.</summary>
    [AllowedValues("uniform", "log-uniform")]
    public string? Family { get; init; }
}

internal sealed record VariancePriorSpec
{
    /// <summary>The form of the prior. By default uniform-sd where a range is given, and otherwise half-cauchy.</summary>
    [Shorthand]
    [AllowedValues("uniform-sd", "uniform-variance", "inverse-gamma", "half-cauchy")]
    public string? Family { get; init; }

    /// <summary>The span that the response could take, on the data's scale.</summary>
    public double[]? Range { get; init; }
}

/// <summary>How long the sampler runs.</summary>
internal sealed record McmcSpec
{
    /// <summary>The chains of each response.</summary>
    [Range(1, 64)]
    public int Chains { get; init; } = 4;

    /// <summary>The iterations that tune the sampler, and are discarded.</summary>
    [Range(0, 100_000)]
    public int Warmup { get; init; } = 1500;

    /// <summary>The kept draws of each chain.</summary>
    [Range(10, 1_000_000)]
    public int Draws { get; init; } = 2000;
}
