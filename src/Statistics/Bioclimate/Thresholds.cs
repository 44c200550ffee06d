namespace ActorGeo.Statistics.Bioclimate;

internal enum Macrobioclimate
{
    Tropical,
    Mediterranean,
    Temperate,
    Boreal,
    Polar,
}

/// <summary>A class of one index.</summary>
/// <param name="From">Its lower bound, which it holds.</param>
/// <param name="Split">The bound between its two horizons or levels; NaN if it has none.</param>
internal sealed record Belt(string Name, double From, double Split = double.NaN);

/// <summary>
/// Every threshold of Rivas-Martínez's classification: ombrotypes, continentality and bioclimates as of 2004, thermotypes and
/// macrobioclimates as of 2008, and summer compensation as of 2011. Belts are in rising order.
/// </summary>
internal static class Thresholds
{
    /// <summary>The tropics end this many degrees from the equator.</summary>
    public const double Tropics = 23;

    /// <summary>The subtropics end this many degrees from the equator.</summary>
    public const double Subtropics = 35;

    /// <summary>Summer has no drought above this Io, nor at it over four months.</summary>
    public const double Drought = 2;

    /// <summary>The macrobioclimate of higher places is that of this altitude, in metres.</summary>
    public const double Lowland = 200;

    /// <summary>The greatest Ic of an oceanic bioclimate. From it up, Tp gives the thermotype.</summary>
    public const double Oceanic = 21;

    /// <summary>Below this Itc, Tp gives the thermotype.</summary>
    public const double LeastItc = 120;

    /// <summary>The Io that the pluviseasonal oceanic Mediterranean bioclimate exceeds.</summary>
    public const double PluviseasonalOceanic = 2;

    /// <summary>The Io that the pluviseasonal continental Mediterranean bioclimate exceeds.</summary>
    public const double PluviseasonalContinental = 2.2;

    /// <summary>The least Io of the xeric bioclimates, Mediterranean or tropical.</summary>
    public const double Xeric = 1;

    /// <summary>The least Io of the desertic bioclimates, Mediterranean or tropical.</summary>
    public const double Desertic = 0.1;

    /// <summary>The Io that parts xeric bioclimates from wetter ones outside the Mediterranean.</summary>
    public const double Wet = 3.6;

    /// <summary>The Io that the two driest months of a pluvial bioclimate exceed.</summary>
    public const double Pluvial = 2.5;

    private const double Lowest = double.NegativeInfinity;
    private const double Highest = double.PositiveInfinity;

    public static readonly Belt[] Ombrotypes =
    [
        new("ultrahyperarid", Lowest),
        new("hyperarid", 0.1, 0.2),
        new("arid", 0.3, 0.6),
        new("semiarid", 1, 1.5),
        new("dry", 2, 2.8),
        new("subhumid", 3.6, 4.8),
        new("humid", 6, 9),
        new("hyperhumid", 12, 18),
        new("ultrahyperhumid", 24),
    ];

    /// <summary>The levels are those of Barber (2009), table 1.2.</summary>
    public static readonly Belt[] Continentality =
    [
        new("ultrahyperoceanic", Lowest, 2),
        new("euhyperoceanic", 4, 6),
        new("subhyperoceanic", 8, 10),
        new("semihyperoceanic", 11, 13),
        new("euoceanic", 14, 16),
        new("semicontinental", 17, 19),
        new("subcontinental", 21, 24),
        new("eucontinental", 28, 37),
        new("hypercontinental", 46, 56),
    ];

    /// <summary>The Ic at which oceanic types give way to continental ones. A strong level is the one further from it.</summary>
    public static double Continental => Continentality[5].From;

    /// <summary>The belts by Itc. Boreal and polar climates have none.</summary>
    public static readonly Dictionary<Macrobioclimate, Belt[]> ThermotypesByItc = new()
    {
        [Macrobioclimate.Tropical] =
        [
            new("orotropical", 120, 140),
            new("supratropical", 160, 240),
            new("mesotropical", 320, 405),
            new("thermotropical", 490, 600),
            new("infratropical", 710),
        ],
        [Macrobioclimate.Mediterranean] =
        [
            new("oromediterranean", Lowest),
            new("supramediterranean", 120, 150),
            new("mesomediterranean", 220, 285),
            new("thermomediterranean", 350, 400),
            new("inframediterranean", 450, 515),
        ],
        [Macrobioclimate.Temperate] =
        [
            new("supratemperate", 120, 155),
            new("mesotemperate", 190, 240),
            new("thermotemperate", 290, 350),
            new("infratemperate", 410),
        ],
    };

    /// <summary>The belts by Tp. Each bounded one is split at its middle.</summary>
    public static readonly Dictionary<Macrobioclimate, Belt[]> ThermotypesByTp = new()
    {
        [Macrobioclimate.Tropical] = Halved(
            "tropical",
            ("cryoro", 0),
            ("oro", 450),
            ("supra", 950),
            ("meso", 1700),
            ("thermo", 2300),
            ("infra", 2900)
        ),
        [Macrobioclimate.Mediterranean] = Halved(
            "mediterranean",
            ("cryoro", 0),
            ("oro", 450),
            ("supra", 900),
            ("meso", 1500),
            ("thermo", 2100),
            ("infra", 2400)
        ),
        [Macrobioclimate.Temperate] = Halved(
            "temperate",
            ("cryoro", 0),
            ("oro", 380),
            ("supra", 800),
            ("meso", 1400),
            ("thermo", 2000),
            ("infra", 2350)
        ),
        [Macrobioclimate.Boreal] = Halved("boreal", ("cryoro", 0), ("oro", 380), ("supra", 480), ("meso", 580), ("thermo", 680)),
        [Macrobioclimate.Polar] = Halved("polar", ("supra", 0), ("meso", 100), ("thermo", 280)),
    };

    /// <summary>The bioclimates of wet climates outside the tropics and the Mediterranean, each up to an Ic.</summary>
    public static readonly Dictionary<Macrobioclimate, (double Ic, string Name)[]> WetBioclimates = new()
    {
        [Macrobioclimate.Temperate] = [(11, "hyperoceanic"), (Oceanic, "oceanic"), (Highest, "continental")],
        [Macrobioclimate.Boreal] =
        [
            (11, "hyperoceanic"),
            (Oceanic, "oceanic"),
            (28, "subcontinental"),
            (46, "continental"),
            (Highest, "hypercontinental"),
        ],
        [Macrobioclimate.Polar] = [(11, "hyperoceanic"), (Oceanic, "oceanic"), (Highest, "continental")],
    };

    /// <summary>Itc − It, which is linear in Ic on each piece: from an Ic, its value there and its slope.</summary>
    public static readonly (double Ic, double Value, double Slope)[] Compensation =
    [
        (0, -80, 10),
        (8, 0, 0),
        (18, 0, 5),
        (21, 15, 15),
        (28, 120, 25),
        (46, 570, 30),
    ];

    /// <summary>Up to an annual Io, the Ios2 and Ios3 below which no earlier rain makes up for the summer.</summary>
    public static readonly (double Io, double Ios2, double Ios3)[] SummerLimits =
    [
        (2, 2, Lowest),
        (2.8, 1.9, 2),
        (4.8, 1.8, 1.9),
        (6, 1.7, 1.9),
        (7, 1.5, 1.8),
        (8, 1.4, 1.8),
        (9, 1.3, 1.8),
        (10, 1.2, 1.8),
        (11, 1.1, 1.7),
        (12, 1, 1.7),
        (Highest, 0.9, 1.7),
    ];

    /// <summary>What each 100 m above <see cref="Lowland"/> adds.</summary>
    public static readonly (double T, double Maximum, double Itc, double Tp) Lapse = (0.6, 0.5, 13, 55);

    /// <summary>The same beyond two latitudes.</summary>
    public static readonly (double North, double South, double T, double Tp) ColdLapse = (48, -51, 0.4, 12);

    /// <summary>The subtropical highlands of Asia, which are never tropical.</summary>
    public static readonly (double Altitude, double South, double West, double East) HighAsia = (2000, 26, 70, 120);

    /// <summary>Reaching two of these makes a subtropical place tropical.</summary>
    public static readonly (double T, double Minimum, double Itc) Hot = (25, 10, 580);

    /// <summary>Passing two of these makes it tropical, unless its rain falls in winter.</summary>
    public static readonly (double T, double Maximum, double Itc) Warm = (21, 18, 470);

    /// <summary>Polar beyond either latitude, or below the Tp.</summary>
    public static readonly (double North, double South, double Tp) Polar = (72, -56, 380);

    /// <summary>Boreal below the Ic, with at most this summer Tp and warmest month.</summary>
    public static readonly (double Ic, double SummerTp, double Warmest) CoolOcean = (11, 290, 10);

    /// <summary>Boreal below both the T and the Tp: for Ic below 21, up to 28, and above.</summary>
    public static readonly (double Ic, double T, double Tp)[] Boreal =
    [
        (Math.BitDecrement(Oceanic), 5.3, 720),
        (28, 4.8, 740),
        (Highest, 3.8, 800),
    ];

    private static Belt[] Halved(string suffix, params (string Prefix, double From)[] belts) =>
        [
            .. belts.Select(
                (belt, i) =>
                    new Belt(belt.Prefix + suffix, belt.From, i + 1 < belts.Length ? (belt.From + belts[i + 1].From) / 2 : double.NaN)
            ),
        ];
}
