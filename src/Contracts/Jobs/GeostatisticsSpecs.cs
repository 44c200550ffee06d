using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A first look at a table of places: summaries, plots and suspect rows.</summary>
[JobKind("explore")]
internal sealed record ExploreSpec : DataJobSpec
{
    /// <summary>The columns to explore. By default, every numeric one but the coordinates.</summary>
    public string[]? Variables { get; init; }
}

/// <summary>The keys of the job kinds that fit a variogram model, or are given one.</summary>
internal abstract record ModelledSpec : FittedSpec
{
    /// <summary>What is analysed, each with its formula. Several are coregionalised.</summary>
    [ModelKey]
    public required KrigedResponseSpec[] Responses { get; init; }

    /// <summary>What to do with rows at one site; the same as data.duplicates.</summary>
    [AllowedValues("error", "average", "first", "keep")]
    public string? Duplicates { get; init; }

    [ModelKey]
    public LagBinsSpec Bins { get; init; } = new();

    /// <summary>How the sample variogram is computed.</summary>
    [AllowedValues("classical", "robust", "kernel", "cloud")]
    [ModelKey]
    public string Estimator { get; init; } = "classical";

    /// <summary>The standard deviation of the kernel estimator's weights.</summary>
    [Positive]
    [ModelKey]
    public double? Bandwidth { get; init; }

    /// <summary>Azimuths of directional variograms, in degrees clockwise from north.</summary>
    [ModelKey]
    public double[]? Directions { get; init; }

    /// <summary>In degrees, to each side of a direction.</summary>
    [Positive]
    [ModelKey]
    public double? Tolerance { get; init; }

    /// <summary>Structures that are summed, such as [nugget, spherical]. Left out, a model is chosen.</summary>
    [ModelKey]
    public StructureSpec[]? Model { get; init; }

    /// <summary>How the model's free numbers are found: by least squares, by likelihood, or as an average over models.</summary>
    [AllowedValues("wls", "cressie", "ols", "gls", "ml", "reml", "balanced", "average")]
    [ModelKey]
    public string? Fit { get; init; }

    /// <summary>Whether an average over models also tries roots and the logarithm of a response that is never negative.</summary>
    [AllowedValues("auto", "none")]
    [ModelKey]
    public string? Transform { get; init; }

    /// <summary>The neighbours of Vecchia's approximation. Giving them turns it on, whatever the size.</summary>
    [Range(5, 100)]
    [ModelKey]
    public int? Vecchia { get; init; }

    public ValidationSpec? Validate { get; init; }

    public override IReadOnlyList<ResponseSpec> ListResponses() => Responses;

    public override FittedSpec WithClasses(IEnumerable<ClassesSpec?> classes) =>
        this with
        {
            Responses = [.. Responses.Zip(classes, (response, own) => response with { Classes = own })],
        };
}

/// <summary>Sample variograms, and a model fitted to them.</summary>
[JobKind("variogram")]
internal sealed record VariogramSpec : ModelledSpec;

/// <summary>The keys of the job kinds that map with a variogram model.</summary>
internal abstract record MappingSpec : ModelledSpec, IMapQuestions
{
    public TargetsSpec? Targets { get; init; }

    public BlockSpec? Block { get; init; }

    /// <summary>How many of the nearest observations of each response are used at a target.</summary>
    [Range(1, 1000)]
    [ModelKey(ShapesFit = false)]
    public int? Neighbours { get; init; }

    /// <summary>Only observations at most this far from a target are used.</summary>
    [Positive]
    [ModelKey(ShapesFit = false)]
    public double? Radius { get; init; }

    public SurfaceSpec? Surface { get; init; }

    public ZonesSpec? Zones { get; init; }

    public NewStationsSpec? NewStations { get; init; }
}

/// <summary>Kriging or cokriging with one variogram model.</summary>
[JobKind("krige")]
internal sealed record KrigeSpec : MappingSpec
{
    /// <summary>
    /// Whether kriging follows the data's local variance and direction. By default, when a model is chosen for many observations.
    /// </summary>
    [ModelKey(ShapesFit = false)]
    public bool? Adapt { get; init; }
}

/// <summary>Gaussian realisations that honour the data and the variogram.</summary>
[JobKind("simulate")]
internal sealed record SimulateSpec : MappingSpec
{
    /// <summary>How many are drawn.</summary>
    [Range(1, 100_000)]
    public int Realisations { get; init; } = 100;

    /// <summary>How many realisations are written whole.</summary>
    [Range(0, 10_000)]
    public int Keep { get; init; }

    /// <summary>Whether they honour the data; otherwise it gives only the trend.</summary>
    public bool Conditional { get; init; } = true;
}

internal sealed record KrigedResponseSpec : ResponseSpec
{
    /// <summary>The known mean, on the formula's scale.</summary>
    public double? Mean { get; init; }
}

/// <summary>Equal bins of distance.</summary>
internal sealed record LagBinsSpec
{
    /// <summary>The greatest distance. By default, a third of the sites' diagonal.</summary>
    [Positive]
    public double? Cutoff { get; init; }

    /// <summary>The number of bins.</summary>
    [Shorthand]
    [Range(1, 500)]
    public int Count { get; init; } = 15;

    /// <summary>With 'data.time', the width of a lag in time. By default, the usual gap between times.</summary>
    [Positive]
    public double? Step { get; init; }

    /// <summary>With 'data.time', the last lag, in steps.</summary>
    [Range(0, 100)]
    public int? Lags { get; init; }
}

/// <summary>A number that is given is fixed, and one that is left out is fitted.</summary>
internal sealed record StructureSpec
{
    /// <summary>Such as nugget, error, exponential, spherical, gaussian, matern, linear or power; with times also constant.</summary>
    [Shorthand]
    public required string Family { get; init; }

    /// <summary>The partial sill: a number, or for several responses a matrix.</summary>
    public SillSpec? Sill { get; init; }

    /// <summary>Of a linear or power structure: a number, or for several responses a matrix.</summary>
    public SillSpec? Slope { get; init; }

    /// <summary>The unit of distance of the correlation function, along the longest axis.</summary>
    [Positive]
    public double? Range { get; init; }

    /// <summary>The Matérn's smoothness.</summary>
    public double? Nu { get; init; }

    /// <summary>Of a power or powered-exponential structure.</summary>
    public double? Exponent { get; init; }

    /// <summary>Of the longest axis, in degrees clockwise from north.</summary>
    public double? Azimuth { get; init; }

    /// <summary>The shortest range over the longest; 0 for zonal anisotropy.</summary>
    public double? Ratio { get; init; }

    /// <summary>A correlation in time, which multiplies that in space.</summary>
    public TimeStructureSpec? Time { get; init; }

    /// <summary>The distance that counts as a unit of time, in a metric structure.</summary>
    [Positive]
    public double? Speed { get; init; }

    /// <summary>Fits the speed.</summary>
    public bool? Metric { get; init; }

    /// <summary>Fits both the azimuth and the ratio. Without it or either of those, the structure is isotropic.</summary>
    public bool? Anisotropic { get; init; }
}

internal sealed record SillSpec
{
    /// <summary>For one response.</summary>
    [Shorthand]
    public double? Value { get; init; }

    /// <summary>A row for each response.</summary>
    [Shorthand]
    public double[][]? Matrix { get; init; }
}

/// <summary>Predicts averages over rectangles, discs or polygons, in place of values at points.</summary>
internal sealed record BlockSpec
{
    /// <summary>Of a rectangle about each target.</summary>
    [Positive]
    public double? Width { get; init; }

    /// <summary>Of a rectangle about each target.</summary>
    [Positive]
    public double? Height { get; init; }

    /// <summary>Of a disc about each target.</summary>
    [Positive]
    public double? Radius { get; init; }

    /// <summary>A file whose every feature is a target.</summary>
    public InputPath? Polygons { get; init; }

    /// <summary>The layer of that file, if it is a GeoPackage with several of polygons.</summary>
    public string? Layer { get; init; }

    /// <summary>The attribute that names each polygon.</summary>
    public string? Name { get; init; }
}

/// <summary>A correlation in time. A number that is left out is fitted.</summary>
internal sealed record TimeStructureSpec
{
    /// <summary>Such as exponential, spherical, gaussian or matern.</summary>
    [Shorthand]
    public required string Family { get; init; }

    /// <summary>In the unit of the times; for dates, in days.</summary>
    [Positive]
    public double? Range { get; init; }

    /// <summary>The Matérn's smoothness.</summary>
    public double? Nu { get; init; }

    /// <summary>Of a powered exponential.</summary>
    public double? Exponent { get; init; }
}
