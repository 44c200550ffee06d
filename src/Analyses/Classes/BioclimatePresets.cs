namespace ActorGeo.Analyses.Classes;

/// <summary>
/// The classes of Rivas-Martínez: ombrotypes and continentality as of 2004, and the Mediterranean thermotypes as of 2008.
/// </summary>
internal static class BioclimatePresets
{
    private const double None = double.NaN;

    /// <summary>The lower horizon is the drier.</summary>
    private static readonly Belt[] Ombrotypes =
    [
        new("ultrahyperarid", None, None),
        new("hyperarid", 0.1, 0.2),
        new("arid", 0.3, 0.6),
        new("semiarid", 1, 1.5),
        new("dry", 2, 2.8),
        new("subhumid", 3.6, 4.8),
        new("humid", 6, 9),
        new("hyperhumid", 12, 18),
        new("ultrahyperhumid", 24, None),
    ];

    /// <summary>The strong level is the one further from Ic 17, where oceanic gives way to continental (Barber 2009, table 1.2).</summary>
    private static readonly Belt[] Continentality =
    [
        new("ultrahyperoceanic", None, 2),
        new("euhyperoceanic", 4, 6),
        new("subhyperoceanic", 8, 10),
        new("semihyperoceanic", 11, 13),
        new("euoceanic", 14, 16),
        new("semicontinental", 17, 19),
        new("subcontinental", 21, 24),
        new("eucontinental", 28, 37),
        new("hypercontinental", 46, 56),
    ];

    /// <summary>The lower horizon is the warmer.</summary>
    private static readonly Belt[] Thermotypes =
    [
        new("oromediterranean", None, None),
        new("supramediterranean", 120, 150),
        new("mesomediterranean", 220, 285),
        new("thermomediterranean", 350, 400),
        new("inframediterranean", 450, 515),
    ];

    public static IReadOnlyList<ClassScheme> All { get; } =
    [
        Whole("ombrotype", Ombrotypes),
        Whole("continentality", Continentality),
        Whole("thermotype", Thermotypes),
        Split("ombrotype-horizon", Ombrotypes, _ => ("lower", "upper")),
        Split("continentality-level", Continentality, belt => belt.Split < 17 ? ("strong", "weak") : ("weak", "strong")),
        Split("thermotype-horizon", Thermotypes, _ => ("upper", "lower")),
    ];

    private static ClassScheme Whole(string title, Belt[] belts) =>
        new(title, [.. belts.Skip(1).Select(belt => belt.From)], [.. belts.Select(belt => belt.Name)]);

    private static ClassScheme Split(string title, Belt[] belts, Func<Belt, (string Below, string Above)> halves) =>
        Whole(
            title,
            [
                .. belts.SelectMany(
                    IEnumerable<Belt> (belt) =>
                        double.IsNaN(belt.Split)
                            ? [belt]
                            :
                            [
                                new($"{halves(belt).Below}-{belt.Name}", belt.From, None),
                                new($"{halves(belt).Above}-{belt.Name}", belt.Split, None),
                            ]
                ),
            ]
        );

    /// <param name="From">The lower bound.</param>
    /// <param name="Split">The bound between its two horizons or levels.</param>
    private sealed record Belt(string Name, double From, double Split);
}
