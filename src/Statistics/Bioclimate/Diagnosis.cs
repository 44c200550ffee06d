using static ActorGeo.Statistics.Bioclimate.Thresholds;

namespace ActorGeo.Statistics.Bioclimate;

/// <summary>A place in the classification of Rivas-Martínez. Where no month is above 0 °C there is no Io, and so no ombrotype.</summary>
internal sealed record Diagnosis(
    Macrobioclimate Macrobioclimate,
    string Bioclimate,
    Belt Thermotype,
    string ThermotypeHorizon,
    Belt? Ombrotype,
    string? OmbrotypeHorizon,
    Belt Continentality,
    string ContinentalityLevel
)
{
    private static readonly Belt Gelid = new("gelid", 0);

    /// <param name="climate">Normals with no value missing.</param>
    /// <param name="altitude">The altitude in metres.</param>
    public static Diagnosis Of(MonthlyClimate climate, double altitude, double longitude)
    {
        Macrobioclimate macro = MacrobioclimateOf(climate, altitude, longitude);
        double io = climate.Io;
        double ic = climate.Ic;
        Belt[]? byItc = ic < Oceanic && climate.Itc >= LeastItc ? ThermotypesByItc.GetValueOrDefault(macro) : null;
        Belt[] belts = byItc ?? ThermotypesByTp[macro];
        double warmth = byItc is null ? climate.Tp : climate.Itc;
        Belt thermotype = climate.Tp > 0 ? Find(belts, warmth) : Gelid;
        Belt continentality = Find(Thresholds.Continentality, ic);
        Belt? ombrotype = double.IsNaN(io) ? null : Find(Ombrotypes, io);
        return new(
            macro,
            BioclimateOf(macro, climate),
            thermotype,
            WarmthHorizon(thermotype, warmth),
            ombrotype,
            ombrotype is null ? null : RainHorizon(ombrotype, io),
            continentality,
            Level(continentality, ic)
        );
    }

    /// <summary>The lower horizon is the drier.</summary>
    public static string RainHorizon(Belt belt, double io) => Half(belt, io < belt.Split ? "lower" : "upper");

    /// <summary>The lower horizon is the warmer.</summary>
    public static string WarmthHorizon(Belt belt, double warmth) => Half(belt, warmth < belt.Split ? "upper" : "lower");

    public static string Level(Belt belt, double ic) => Half(belt, (ic < belt.Split) == (belt.Split < Continental) ? "strong" : "weak");

    /// <summary>Whether the summer is dry, and the rain of the months before it does not make up for that.</summary>
    public static bool HasDrought(MonthlyClimate climate)
    {
        (_, double limit2, double limit3) = Array.Find(SummerLimits, limits => climate.Io <= limits.Io);
        return climate.Ios2 <= Drought
            && (climate.Ios2 < limit2 || (climate.Ios3 <= Drought && (climate.Ios3 < limit3 || climate.Ios4 < Drought)));
    }

    private static string Half(Belt belt, string half) => double.IsNaN(belt.Split) ? belt.Name : $"{half}-{belt.Name}";

    private static Belt Find(Belt[] belts, double value) => belts.Last(belt => belt.From <= value);

    private static Macrobioclimate MacrobioclimateOf(MonthlyClimate climate, double altitude, double longitude)
    {
        double latitude = climate.Latitude;
        double rise = Math.Max(0, altitude - Lowland) / 100;
        bool cold = latitude > ColdLapse.North || latitude < ColdLapse.South;
        bool drought = HasDrought(climate);

        // The thresholds are for lowlands, so the temperatures are corrected for the height above those.
        double t = climate.T + rise * (cold ? ColdLapse.T : Lapse.T);
        double tp = climate.Tp + rise * (cold ? ColdLapse.Tp : Lapse.Tp);
        double maximum = climate.ColdMaximum + rise * Lapse.Maximum;
        double itc = climate.Itc + rise * Lapse.Itc;
        Macrobioclimate byDrought = drought ? Macrobioclimate.Mediterranean : Macrobioclimate.Temperate;
        static bool AtLeastTwo(bool a, bool b, bool c) => a ? b || c : b && c;
        if (Math.Abs(latitude) < Tropics)
        {
            return Macrobioclimate.Tropical;
        }

        if (Math.Abs(latitude) <= Subtropics)
        {
            bool highAsia =
                altitude > HighAsia.Altitude && latitude >= HighAsia.South && longitude >= HighAsia.West && longitude <= HighAsia.East;
            bool hot = AtLeastTwo(t >= Hot.T, climate.ColdMinimum >= Hot.Minimum, itc >= Hot.Itc);
            bool warm = AtLeastTwo(t > Warm.T, maximum > Warm.Maximum, itc >= Warm.Itc);
            return !highAsia && (hot || (warm && (!drought || climate.WarmHalfIsWetter || climate.WarmThirdIsWettest)))
                ? Macrobioclimate.Tropical
                : byDrought;
        }

        (_, double borealT, double borealTp) = Array.Find(Boreal, limits => climate.Ic <= limits.Ic);
        bool coolOcean = climate.Ic < CoolOcean.Ic && climate.SummerTp <= CoolOcean.SummerTp && climate.Mean.Max() <= CoolOcean.Warmest;
        return latitude > Polar.North || latitude < Polar.South || tp < Polar.Tp ? Macrobioclimate.Polar
            : coolOcean || (t < borealT && tp < borealTp) ? Macrobioclimate.Boreal
            : byDrought;
    }

    private static string BioclimateOf(Macrobioclimate macro, MonthlyClimate climate) =>
        (macro, climate.Io) switch
        {
            (Macrobioclimate.Mediterranean, double io) => MediterraneanBioclimate.Of(io, climate.Ic).Name,
            (Macrobioclimate.Tropical, >= Wet) => climate.DriestIo > Pluvial ? "pluvial" : "pluviseasonal",
            (Macrobioclimate.Tropical, >= Xeric) => "xeric",
            (Macrobioclimate.Tropical, >= Desertic) => "desertic",
            (Macrobioclimate.Tropical, double io) => double.IsNaN(io) ? "" : "hyperdesertic",
            (Macrobioclimate.Temperate or Macrobioclimate.Boreal, <= Wet) => "xeric",
            _ => WetBioclimates[macro].First(bioclimate => climate.Ic <= bioclimate.Ic).Name,
        };
}
