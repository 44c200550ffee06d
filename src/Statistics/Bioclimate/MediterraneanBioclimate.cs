namespace ActorGeo.Statistics.Bioclimate;

/// <summary>One of the eight Mediterranean bioclimates, which are rectangles in the plane of Io and Ic.</summary>
internal sealed record MediterraneanBioclimate(string Name, double IoFrom, double IoTo, double IcFrom, double IcTo)
{
    /// <summary>The oceanic ones from the driest, then the continental ones. Outer bounds are infinite.</summary>
    public static IReadOnlyList<MediterraneanBioclimate> All { get; } =
    [
        .. Row("oceanic", Thresholds.PluviseasonalOceanic, double.NegativeInfinity, Thresholds.Oceanic),
        .. Row("continental", Thresholds.PluviseasonalContinental, Thresholds.Oceanic, double.PositiveInfinity),
    ];

    /// <summary>On a bound, a place is oceanic, and xeric rather than pluviseasonal or desertic.</summary>
    public static MediterraneanBioclimate Of(double io, double ic) => All[NumberOf(io, ic)];

    /// <summary>Its place in <see cref="All"/>.</summary>
    public static int NumberOf(double io, double ic)
    {
        int number = 0;
        while (!All[number].Reaches(io, ic))
        {
            number++;
        }

        return number;
    }

    private bool Reaches(double io, double ic) => ic <= IcTo && (IoFrom == Thresholds.Xeric ? io <= IoTo : io < IoTo);

    private static MediterraneanBioclimate[] Row(string suffix, double wet, double icFrom, double icTo) =>
        [
            new($"hyperdesertic-{suffix}", double.NegativeInfinity, Thresholds.Desertic, icFrom, icTo),
            new($"desertic-{suffix}", Thresholds.Desertic, Thresholds.Xeric, icFrom, icTo),
            new($"xeric-{suffix}", Thresholds.Xeric, wet, icFrom, icTo),
            new($"pluviseasonal-{suffix}", wet, double.PositiveInfinity, icFrom, icTo),
        ];
}
