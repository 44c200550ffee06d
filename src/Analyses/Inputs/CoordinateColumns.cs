using ActorGeo.Contracts;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Reads two columns as places, whether they hold numbers or degrees, minutes and seconds.</summary>
internal static class CoordinateColumns
{
    /// <summary>Whether some cell is written as an angle and not as a number.</summary>
    public static bool HaveAngles(Table table, int x, int y) =>
        Enumerable.Range(0, table.RowCount).Any(row => Written(table, row, x) is not null || Written(table, row, y) is not null);

    public static Site[] Numbers(Table table, int x, int y) =>
        [.. Enumerable.Range(0, table.RowCount).Select(row => new Site(table.Number(row, x), table.Number(row, y)))];

    /// <param name="packing">The key <c>angles</c>, which says that plain numbers are packed too.</param>
    public static Site[] Degrees(Table table, int x, int y, string? packing)
    {
        Angle?[] Column(int column) =>
            [
                .. Enumerable
                    .Range(0, table.RowCount)
                    .Select(row =>
                        packing is not null && table.TryNumber(row, column) is double number && double.IsFinite(number)
                            ? new Angle(number < 0, '\0', [Math.Abs(number)], 0)
                            : Written(table, row, column)
                    ),
            ];
        int Digits(Angle?[] angles) => angles.Max(angle => angle is { Parts.Length: 1 } ? angle.Digits : 0);
        (Angle?[] east, Angle?[] north) = (Column(x), Column(y));

        // 431825N has seconds, and 4318N only minutes. A longitude may have one digit more.
        int packed = packing switch
        {
            "ddmmss" => 2,
            "ddmm" => 1,
            _ => Math.Max(Digits(east) - 1, Digits(north)) switch
            {
                <= 2 => 0,
                <= 4 => 1,
                _ => 2,
            },
        };
        double Value(Angle? angle, int row, int column, string sides) =>
            angle is null ? table.Number(row, column)
            : !sides.Contains(angle.Hemisphere)
                ? throw new InputException(
                    $"{table.Locate(row)}: '{table.Excerpt(row, column)}' in column '{table.Headers[column]}' is on the other axis. x is the longitude, and y the latitude; swap them."
                )
            : angle.Degrees(packed)
                ?? throw new InputException(
                    $"{table.Locate(row)}: '{table.Excerpt(row, column)}' in column '{table.Headers[column]}' has more than 60 minutes or seconds. Correct it."
                );
        return
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row => new Site(Value(east[row], row, x, "\0EW"), Value(north[row], row, y, "\0NS"))),
        ];
    }

    private static Angle? Written(Table table, int row, int column) =>
        table.TryNumber(row, column) is null ? Angle.Parse(table.Text(row, column)) : null;
}
