using ActorGeo.Contracts;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Something that a station measures each month.</summary>
/// <param name="Names">What its column is called, or its monthly columns begin with. The first is its key.</param>
internal sealed record ClimateElement(string[] Names, string Meaning, double Least, double Most)
{
    public static readonly ClimateElement Mean = Temperature(
            "t",
            "tmean",
            "tmed",
            "tavg",
            "tm",
            "tmmes",
            "tg",
            "tas",
            "temp",
            "temperature",
            "temperatura",
            "meantemperature",
            "temperaturamedia",
            "tmedia"
        ),
        Minimum = Temperature("tmin", "tn", "tmmin", "tasmin"),
        Maximum = Temperature("tmax", "tx", "tmmax", "tasmax"),
        Rain =
            new(
                [
                    "p",
                    "prec",
                    "precip",
                    "prcp",
                    "pr",
                    "pp",
                    "ppt",
                    "pmes",
                    "rr",
                    "rain",
                    "rainfall",
                    "precipitation",
                    "precipitacion",
                    "precipitacao",
                    "prectotal",
                    "preciptotal",
                    "totalprecipitation",
                    "precipitaciontotal",
                    "precipitacaototal",
                    "lluvia",
                    "chuva",
                ],
                "a month's precipitation in mm",
                0,
                9500
            );

    /// <summary>In the order of a <see cref="Statistics.Bioclimate.MonthlyClimate"/>.</summary>
    public static IReadOnlyList<ClimateElement> All { get; } = [Mean, Rain, Minimum, Maximum];

    public string Key => Names[0];

    /// <summary>Its twelve columns, such as t01, T_1 or t_jan; null if the table has fewer than half of them.</summary>
    public int[]? MonthlyColumns(Table table)
    {
        // In a header of two rows, the unit stands between the element and the month: "Rain (mm)" above "Jan".
        string[] plain =
        [
            .. table.Headings.Select(heading =>
                heading.Aliases.Length > 0 && ColumnNames.Month(ColumnNames.Plain(heading.Lower)) is not null
                    ? ColumnNames.Plain(heading.Upper) + ColumnNames.Plain(heading.Lower)
                    : ColumnNames.Plain(heading.Name)
            ),
        ];
        foreach (string name in Names)
        {
            ILookup<int?, int> months = Enumerable
                .Range(0, plain.Length)
                .Where(c => plain[c].StartsWith(name, StringComparison.Ordinal))
                .ToLookup(c => ColumnNames.Month(plain[c][name.Length..]));
            if (months.Count(month => month.Key is not null) >= 6)
            {
                return
                [
                    .. Enumerable
                        .Range(0, 12)
                        .Select(month =>
                            months[month].Count() == 1
                                ? months[month].First()
                                : throw new InputException(
                                    $"{table.Name} has {months[month].Count()} columns for '{name}{month + 1:00}'. Give one for each month, from {name}01 to {name}12."
                                )
                        ),
                ];
            }
        }

        return null;
    }

    /// <summary>NaN when the value is missing. A trace of rain is 0 mm.</summary>
    public double Read(PlaceTable places, int row, int column)
    {
        Table table = places.Table;
        double value = this == Rain ? places.Measurements.Rain(row, column) : table.Number(row, column);
        return value < Least || value > Most
            ? throw new InputException(
                $"{table.Locate(row)}: {value} in column '{table.Headers[column]}' is not {Meaning}. Convert its unit, or list it under 'data.missing' if it marks a missing value."
            )
            : value;
    }

    private static ClimateElement Temperature(params string[] names) => new(names, "a monthly temperature in °C", -80, 55);
}
