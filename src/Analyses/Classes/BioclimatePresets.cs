using ActorGeo.Statistics.Bioclimate;

namespace ActorGeo.Analyses.Classes;

/// <summary>The classes of Rivas-Martínez that one index decides. The thermotypes are the Mediterranean ones.</summary>
internal static class BioclimatePresets
{
    private static readonly Belt[] Thermotypes = Thresholds.ThermotypesByItc[Macrobioclimate.Mediterranean];

    public static IReadOnlyList<ClassScheme> All { get; } =
    [
        Whole("ombrotype", Thresholds.Ombrotypes),
        Whole("continentality", Thresholds.Continentality),
        Whole("thermotype", Thermotypes),
        Split("ombrotype-horizon", Thresholds.Ombrotypes, Diagnosis.RainHorizon),
        Split("continentality-level", Thresholds.Continentality, Diagnosis.Level),
        Split("thermotype-horizon", Thermotypes, Diagnosis.WarmthHorizon),
    ];

    private static ClassScheme Whole(string title, Belt[] belts) =>
        new(title, [.. belts.Skip(1).Select(belt => belt.From)], [.. belts.Select(belt => belt.Name)]);

    private static ClassScheme Split(string title, Belt[] belts, Func<Belt, double, string> half) =>
        Whole(
            title,
            [
                .. belts.SelectMany(belt =>
                    new[] { belt.From, belt.Split }.Where(from => !double.IsNaN(from)).Select(from => new Belt(half(belt, from), from))
                ),
            ]
        );
}
