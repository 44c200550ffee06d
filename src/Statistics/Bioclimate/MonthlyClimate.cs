namespace ActorGeo.Statistics.Bioclimate;

/// <summary>A change to every month.</summary>
/// <param name="Degrees">Added to each temperature.</param>
/// <param name="RainFactor">Multiplies the precipitation: 0.9 for a tenth less.</param>
internal sealed record ClimateShift(double Degrees, double RainFactor);

/// <summary>
/// Twelve monthly normals from January, in °C and mm, and the indices of Rivas-Martínez. An index is NaN if a value that it
/// needs is, or if it divides by a Tp of zero.
/// </summary>
/// <param name="Minimum">The mean daily minima. Without them and the maxima, the coldest month's mean stands in for both.</param>
/// <param name="Latitude">It decides which months are summer, and whether It is compensated.</param>
internal sealed record MonthlyClimate(double[] Mean, double[] Rain, double[]? Minimum, double[]? Maximum, double Latitude)
{
    private static readonly int[] Year = [.. Enumerable.Range(0, 12)];

    /// <summary>The indices by the names of their columns.</summary>
    public static IReadOnlyDictionary<string, Func<MonthlyClimate, double>> Indices { get; } =
        new OrderedDictionary<string, Func<MonthlyClimate, double>>(StringComparer.OrdinalIgnoreCase)
        {
            ["io"] = climate => climate.Io,
            ["ic"] = climate => climate.Ic,
            ["it"] = climate => climate.It,
            ["itc"] = climate => climate.Itc,
            ["tp"] = climate => climate.Tp,
            ["ios2"] = climate => climate.Ios2,
            ["ios3"] = climate => climate.Ios3,
            ["ios4"] = climate => climate.Ios4,
        };

    /// <summary>The annual mean.</summary>
    public double T => Tidy(Mean.Average());

    /// <summary>The annual precipitation.</summary>
    public double P => Tidy(Rain.Sum());

    public double Tp => PositiveTemperature(Year);

    public double Io => Ombrothermic(Year);

    public double Ic => Tidy(Mean.Max() - Mean.Min());

    /// <summary>M, the mean daily maximum of the coldest month.</summary>
    public double ColdMaximum => (Maximum ?? Mean)[Coldest];

    /// <summary>m, the mean daily minimum of the coldest month.</summary>
    public double ColdMinimum => (Minimum ?? Mean)[Coldest];

    public double It => Tidy(10 * (T + ColdMaximum + ColdMinimum));

    public double Itc
    {
        get
        {
            double ic = Ic;
            (double from, double value, double slope) = Array.FindLast(Thresholds.Compensation, piece => piece.Ic <= ic);
            return Math.Abs(Latitude) > Thresholds.Tropics ? Tidy(It + value + slope * (ic - from)) : It;
        }
    }

    public double Ios2 => double.IsNaN(Ios3) ? double.NaN : Ombrothermic([.. Summer(3).OrderBy(month => Mean[month]).Skip(1)]);

    public double Ios3 => Ombrothermic(Summer(3));

    public double Ios4 => Ombrothermic(Summer(4));

    public double SummerTp => PositiveTemperature(Summer(3));

    /// <summary>Io of the driest two consecutive months.</summary>
    public double DriestIo => Ombrothermic(Months(Year.MinBy(first => Sum(Rain, first, 2)), 2));

    /// <summary>Whether the warmest six consecutive months have more rain than the others.</summary>
    public bool WarmHalfIsWetter => 2 * Sum(Rain, Warmest(6), 6) > Rain.Sum();

    /// <summary>Whether the warmest four consecutive months have more rain than the four before, and than the four after.</summary>
    public bool WarmThirdIsWettest => Sum(Rain, Warmest(4), 4) > Math.Max(Sum(Rain, Warmest(4) + 4, 4), Sum(Rain, Warmest(4) + 8, 4));

    private int Coldest => Array.IndexOf(Mean, Mean.Min());

    public MonthlyClimate Shifted(ClimateShift shift)
    {
        double[] Warmed(double[] months) => Array.ConvertAll(months, value => Tidy(value + shift.Degrees));
        return new(
            Warmed(Mean),
            Array.ConvertAll(Rain, value => value * shift.RainFactor),
            Minimum is null ? null : Warmed(Minimum),
            Maximum is null ? null : Warmed(Maximum),
            Latitude
        );
    }

    /// <summary>Removes rounding error, so that 25.7 − 4.7 is 21, and falls in the class of that bound.</summary>
    private static double Tidy(double value) => Math.Round(value, 10);

    private static int[] Months(int first, int count) => [.. Enumerable.Range(first, count).Select(month => month % 12)];

    private static double Sum(double[] values, int first, int count) => Months(first, count).Sum(month => values[month]);

    private int Warmest(int count) => Year.MaxBy(first => Sum(Mean, first, count));

    /// <summary>The months that end with August, or with February in the south.</summary>
    private int[] Summer(int count) => Months((Latitude < 0 ? 14 : 8) - count, count);

    private double PositiveTemperature(int[] months) => Tidy(10 * months.Sum(month => Math.Max(Mean[month], 0)));

    private double Ombrothermic(int[] months) =>
        PositiveTemperature(months) is > 0 and double tp
            ? Tidy(10 * months.Where(month => Mean[month] > 0).Sum(month => Rain[month]) / tp)
            : double.NaN;
}
