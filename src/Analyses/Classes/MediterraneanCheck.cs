using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Classes;

/// <summary>Warns when Mediterranean classes are mapped from stations whose climate is not Mediterranean.</summary>
internal static class MediterraneanCheck
{
    private const string Mediterranean = "mediterranean";

    /// <param name="data">The rows of the table that the job uses.</param>
    public static void Warn(JobInputs inputs, PlaceTable table, Frame data, IEnumerable<ClassScheme?> classes, bool mapsBioclimates)
    {
        bool mapsThermotypes = classes.Any(scheme => scheme?.Title.StartsWith("thermotype", StringComparison.Ordinal) == true);
        if (!mapsBioclimates && !mapsThermotypes)
        {
            return;
        }

        Func<int, string?> macrobioclimate = Diagnoser(table);
        ILookup<string?, int> climates = data.Rows.ToLookup(macrobioclimate);
        IGrouping<string?, int>[] others =
        [
            .. climates.Where(group => group.Key is not (null or Mediterranean)).OrderBy(group => -group.Count()),
        ];
        if (others.Length > 0)
        {
            string mapped =
                mapsBioclimates && mapsThermotypes ? "bioclimates and thermotypes"
                : mapsBioclimates ? "bioclimates"
                : "thermotypes";
            string stations = Display.Series([.. others.Select(group => $"{group.Count():N0} {group.Key} ({JobInputs.RowList(group)})")]);
            inputs.Warn(
                $"The {mapped} that are mapped are the Mediterranean ones, but among the {data.Count:N0} stations of {data.Source} there are {stations}. "
                    + "Near those, these classes do not apply. Keep to the Mediterranean part with 'window' and 'data.where'; 'kind: indices' diagnoses each station."
            );
        }
    }

    /// <summary>
    /// A row's macrobioclimate, from the best that the table has: a diagnosis, monthly normals, Ios2 or a latitude. Null if unknown.
    /// </summary>
    private static Func<int, string?> Diagnoser(PlaceTable places)
    {
        Table table = places.Table;
        if (table.Find("macrobioclimate") is int stated)
        {
            return row => table.Text(row, stated)?.ToLowerInvariant();
        }

        Func<Site, Site>? toDegrees = places.System.IsConvertible ? places.System.To(CoordinateSystem.LonLat) : null;
        int? altitudes = table.Guess(ColumnNames.Altitude);
        int? summers = table.Find("ios2");
        return row =>
        {
            Site? position = toDegrees?.Invoke(places.Sites[row]);
            MonthlyClimate? climate = Normals(places, row, position?.Y);
            if (climate is null)
            {
                bool hasWetSummer = summers is int ios2 && table.TryNumber(row, ios2) > Thresholds.Drought;
                return (position is { } degrees ? ByLatitude(degrees.Y) : null) ?? (hasWetSummer ? "temperate or colder" : null);
            }

            double altitude = altitudes is int column && table.TryNumber(row, column) is double given && double.IsFinite(given) ? given : 0;
            return Diagnosis.Of(climate, altitude, position?.X ?? double.NaN).Macrobioclimate.ToString().ToLowerInvariant();
        };
    }

    /// <summary>
    /// Null unless the row has every month. Planar numbers are taken to lie at 40°, on the side where July is summer or winter.
    /// </summary>
    private static MonthlyClimate? Normals(PlaceTable places, int row, double? latitude)
    {
        if (!places.Monthly.HasTemperatures || !places.Monthly.HasRain)
        {
            return null;
        }

        MonthlyClimate climate = places.Monthly.Climate(row, places.Monthly.Values(row), 0);
        return double.IsNaN(climate.T + climate.P)
            ? null
            : climate with
            {
                Latitude = latitude ?? (climate.Mean[6] >= climate.Mean[0] ? 40 : -40),
            };
    }

    /// <summary>The tropics are tropical by definition, and the Mediterranean regions all end well short of 52°.</summary>
    private static string? ByLatitude(double latitude) =>
        Math.Abs(latitude) switch
        {
            < Thresholds.Tropics => "tropical",
            > 52 => "temperate or colder",
            _ => null,
        };
}
