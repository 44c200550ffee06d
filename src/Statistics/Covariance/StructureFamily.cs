namespace ActorGeo.Statistics.Covariance;

internal enum StructureKind
{
    /// <summary>Variation at distances shorter than any in the data. It belongs to the value that is mapped.</summary>
    Nugget,

    /// <summary>Measurement error. It belongs to the observations only.</summary>
    Error,

    /// <summary>γ = sill × (1 − ρ(h / range)).</summary>
    Bounded,

    /// <summary>γ = slope × h^exponent.</summary>
    Unbounded,

    /// <summary>The same at all places. It changes only through time.</summary>
    Constant,
}

/// <summary>What one term of a variogram model can be.</summary>
/// <param name="Correlation">Null for white noise.</param>
internal sealed record StructureFamily(string Name, StructureKind Kind, CorrelationFamily? Correlation = null)
{
    public static StructureFamily Nugget { get; } = new("nugget", StructureKind.Nugget);

    /// <summary>Its metric gives every lag a length of zero, at which any correlation is 1.</summary>
    public static StructureFamily Constant { get; } = new("constant", StructureKind.Constant, TimeCorrelation.Exponential);

    /// <summary>Those of space alone.</summary>
    public static IReadOnlyList<StructureFamily> All { get; } =
    [
        Nugget,
        new("error", StructureKind.Error),
        .. CorrelationFamily.All.Select(Bounded),
        new("linear", StructureKind.Unbounded, new ClosedFormFamily<Linear>("linear")),
        new("power", StructureKind.Unbounded, new ClosedFormFamily<Power>("power", new("exponent", new(0.05, 1.99)))),
    ];

    public bool IsNoise => Correlation is null;

    public ShapeParameter? Shape => Correlation?.Shape;

    public static StructureFamily Bounded(CorrelationFamily correlation) => new(correlation.Name, StructureKind.Bounded, correlation);

    public static StructureFamily? Find(string name) => All.Append(Constant).FirstOrDefault(family => family.Name == name);
}
