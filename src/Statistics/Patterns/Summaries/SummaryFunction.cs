namespace ActorGeo.Statistics.Patterns.Summaries;

internal enum Summary
{
    K,
    L,
    Pcf,
    G,
    F,
    J,
    H,
}

/// <summary>A function of distance that describes a pattern, under spatstat's name for it.</summary>
/// <param name="Cross">From the events of one type to those of another.</param>
/// <param name="Inhomogeneous">With pairs weighted by the inverse of a varying intensity.</param>
internal sealed record SummaryFunction(Summary Kind, bool Cross = false, bool Inhomogeneous = false)
{
    public static IReadOnlyList<SummaryFunction> All { get; } =
    [
        .. Enum.GetValues<Summary>().Select(kind => new SummaryFunction(kind)),
        .. new[] { Summary.K, Summary.L, Summary.Pcf }.SelectMany(
            IEnumerable<SummaryFunction> (kind) => [new(kind, false, true), new(kind, true), new(kind, true, true)]
        ),
        new(Summary.G, true),
        new(Summary.J, true),
    ];

    public string Name =>
        (Kind == Summary.Pcf ? "pcf" : Kind.ToString())
        + (Cross ? "cross" : "")
        + (
            !Inhomogeneous ? ""
            : Cross ? ".inhom"
            : "inhom"
        );

    /// <summary>Whether clustering, or attraction between types, raises the function.</summary>
    public bool RisesWithClustering => Kind is not (Summary.F or Summary.J);

    /// <summary>Finds a function by its name, in any case, and with any sign or none between the parts of the name.</summary>
    public static SummaryFunction? Find(string name)
    {
        static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        return All.FirstOrDefault(function => Letters(function.Name) == Letters(name));
    }
}
