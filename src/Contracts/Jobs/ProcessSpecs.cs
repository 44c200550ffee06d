using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>Simulated patterns of a point process.</summary>
[JobKind("pattern")]
internal sealed record PatternSpec : JobSpec
{
    /// <summary>Only lends its system, and its bounding box when there is no window.</summary>
    public DataSpec? Data { get; init; }

    public required ProcessSpec Process { get; init; }

    /// <summary>The number of patterns.</summary>
    [Range(1, 99_999)]
    public int Simulations { get; init; } = 1;
}

/// <summary>A point process fitted to events: a trend, with or without interaction or clusters.</summary>
[JobKind("ppm")]
internal sealed record PpmSpec : EventJobSpec
{
    public const string EventsColumn = "events";
    public const string AreaColumn = "cell_area";

    /// <summary>The right side of a formula; or several, of which the one with the least AIC is kept.</summary>
    public string[] Trend { get; init; } = ["1"];

    /// <summary>For each covariate, its raster, or how it is derived from a file.</summary>
    public Dictionary<string, CovariateSpec>? Covariates { get; init; }

    public InteractionSpec? Interaction { get; init; }

    /// <summary>Makes it a cluster process of this family.</summary>
    [AllowedValues("thomas", "matern-cluster", "lgcp")]
    public string? Cluster { get; init; }

    /// <summary>Makes it a log-Gaussian Cox process, and maps the posterior of its intensity.</summary>
    public bool? Field { get; init; }

    /// <summary>With 'field', the rising intensities that bound the classes whose probabilities are mapped.</summary>
    public double[]? Exceeds { get; init; }

    public McmcSpec? Mcmc { get; init; }

    /// <summary>The cells along the longer side. Left out, they are refined until the estimates settle; a field has about 800.</summary>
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

    /// <summary>The job that fits <see cref="Field"/> to a table of cells, with their numbers of events and their areas.</summary>
    public BayesSpec OfCells() =>
        new()
        {
            Kind = "bayes",
            Title = Title ?? "A log-Gaussian Cox process",
            Seed = Seed,
            Crs = Crs,
            Window = Window,
            Figures = Figures,
            Data = new() { File = new(ResultNames.Cells), X = "x", Y = "y", Crs = Data.Crs },
            Covariates = Covariates,
            Targets = Targets ?? new(),
            Mcmc = Mcmc ?? new(),
            Responses =
            [
                new()
                {
                    Formula = $"{EventsColumn} ~ {string.Join(", ", Trend)}",
                    Distribution = "poisson",
                    Exposure = AreaColumn,
                    Family = "exponential",
                    Nugget = false,
                    Classes = Exceeds is { Length: > 0 } ? new() { Breaks = Exceeds } : null,
                },
            ],
        };
}

/// <summary>The keys that give an interaction its shape.</summary>
internal abstract record InteractionShapeSpec
{
    /// <summary>Such as strauss, geyer or area-interaction; for a process, also poisson, thomas or lgcp.</summary>
    [Shorthand]
    public required string Family { get; init; }

    /// <summary>One radius, a list, or a matrix over types.</summary>
    public double[][]? R { get; init; }

    /// <summary>The neighbours at which Geyer's interaction saturates.</summary>
    [Positive]
    public double? Sat { get; init; }

    /// <summary>No two events are within this distance.</summary>
    [Positive]
    public double? Hardcore { get; init; }
}

/// <summary>Makes it a Gibbs model, in which near events attract or repel.</summary>
internal sealed record InteractionSpec : InteractionShapeSpec
{
    /// <summary>The radii among which to choose.</summary>
    public ProfileSpec? Profile { get; init; }

    /// <summary>The column of the types.</summary>
    public string? Column { get; init; }
}

internal sealed record ProfileSpec
{
    /// <summary>The least radius.</summary>
    [Positive]
    public double? From { get; init; }

    /// <summary>The greatest radius.</summary>
    [Positive]
    public double? To { get; init; }

    /// <summary>The number of radii.</summary>
    [Range(2, 200)]
    public int Steps { get; init; } = 20;
}

/// <summary>A point process, or one of an envelope's own null models. Each family takes some of the keys.</summary>
internal sealed record ProcessSpec : InteractionShapeSpec
{
    /// <summary>The intensity, per squared working unit.</summary>
    [Positive]
    public double? Lambda { get; init; }

    /// <summary>The events that sequential inhibition places.</summary>
    [Range(1, 5_000_000)]
    public int? N { get; init; }

    /// <summary>The intensity of the parents or the proposals.</summary>
    [Positive]
    public double? Kappa { get; init; }

    /// <summary>The size of a cluster, or the range of a field.</summary>
    [Positive]
    public double? Scale { get; init; }

    /// <summary>The mean offspring of a parent, or the mean of a field.</summary>
    public double? Mu { get; init; }

    /// <summary>Of a Gaussian field.</summary>
    [Positive]
    public double? Variance { get; init; }

    /// <summary>The correlation function of a Gaussian field. By default, exponential.</summary>
    public string? Covariance { get; init; }

    /// <summary>The shape of that correlation function.</summary>
    [Positive]
    public double? Nu { get; init; }

    /// <summary>Of the intensities of two linked types.</summary>
    [Positive]
    public double? Ratio { get; init; }

    /// <summary>A Gibbs process's activity; a list over types.</summary>
    public double[]? Beta { get; init; }

    /// <summary>One number, a list, or a matrix over types.</summary>
    public double[][]? Gamma { get; init; }

    /// <summary>The strength of an area interaction. Above 1 it attracts.</summary>
    [Positive]
    public double? Eta { get; init; }

    /// <summary>The length of the chain that draws a Gibbs pattern.</summary>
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
    /// <summary>A GeoTIFF of relative intensities.</summary>
    [Shorthand]
    public InputPath? Raster { get; init; }

    /// <summary>The right side of a formula over x, y and the covariates.</summary>
    public string? Trend { get; init; }

    /// <summary>For each term of the trend, under the name that a fit gives it.</summary>
    public Dictionary<string, double>? Coefficients { get; init; }

    /// <summary>For each covariate, its raster, or how it is derived from a file.</summary>
    public Dictionary<string, CovariateSpec>? Covariates { get; init; }
}
