using ActorGeo.Contracts;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>An angle whose whole degrees are followed by a column of minutes, and perhaps by one of seconds.</summary>
/// <param name="Last">The column of its seconds, or else of its minutes.</param>
internal sealed record SplitAngle(Table Table, int Column, int Last)
{
    private static readonly string[] MinuteWords = ["m", "mm", "min", "mins", "minute", "minutes", "minuto", "minutos", "minuten"];
    private static readonly string[] SecondWords = ["s", "ss", "sec", "secs", "second", "seconds", "seg", "segundos", "sek", "sekunden"];
    private static readonly string[] AxisWords = ["lat", "lon", "long"];

    /// <summary>Null unless the next header says "minutes" and nothing new, as lat_min does beside lat_deg, and t_min does not.</summary>
    public static SplitAngle? At(Table table, int column)
    {
        string[] known = [.. CoordinateName.Words(table.Headings[column].Caption), .. AxisWords];
        bool Names(int part, string[] units, string marks)
        {
            if (part >= table.Headers.Count)
            {
                return false;
            }

            string header = table.Headings[part].Caption;
            string[] words = [.. CoordinateName.Words(header).Select(word => WithoutAxis(word, units))];
            bool isUnit = header.Length == 0 || header.AsSpan().ContainsAny(marks) || words.Any(units.Contains);
            return isUnit && words.All(word => units.Contains(word) || known.Contains(word));
        }

        if (!Names(column + 1, MinuteWords, "'′’") || !HoldsWholeDegrees(table, column))
        {
            return null;
        }

        // lat_min before lat_max is the edge of a box.
        bool isEdge = table.Headers.ElementAtOrDefault(column + 2)?.Contains("max", StringComparison.OrdinalIgnoreCase) == true;
        bool hasSeconds = Names(column + 2, SecondWords, "\"″”'′’") && table.IsNumeric(column + 2);
        return isEdge || !table.IsNumeric(column + 1) ? null : new(table, column, column + (hasSeconds ? 2 : 1));
    }

    /// <summary>In decimal degrees; NaN if the minutes are missing. Missing seconds are none.</summary>
    public double Add(double degrees, int row)
    {
        double minutes = Part(row, Column + 1);
        double seconds = Last > Column + 1 && Part(row, Last) is var given && !double.IsNaN(given) ? given : 0;

        // Within a degree of zero the sign is written as −0, or on the first part that is not zero.
        bool isNegative = double.IsNegative(degrees) || (degrees == 0 && (minutes < 0 || seconds < 0));
        if (!isNegative && (minutes < 0 || seconds < 0))
        {
            throw Fault(row, minutes < 0 ? Column + 1 : Last, "is negative, but its degrees are not. Put the sign on the degrees.");
        }

        double size = Math.Abs(degrees) + Math.Abs(minutes) / 60 + Math.Abs(seconds) / 3600;
        return isNegative ? 0 - size : size;
    }

    private static string WithoutAxis(string word, string[] units) =>
        Array.Find(units, unit => AxisWords.Any(axis => word == axis + unit)) ?? word;

    private static bool HoldsWholeDegrees(Table table, int column) =>
        Enumerable
            .Range(0, table.RowCount)
            .Select(row => table.Text(row, column))
            .All(text => text is null || (Angle.Parse(text) is { Parts: [<= 360 and var degrees] } && double.IsInteger(degrees)));

    private double Part(int row, int column)
    {
        double value = Table.Number(row, column);
        return Math.Abs(value) > 60 ? throw Fault(row, column, "is more than 60 minutes or seconds. Correct it.") : value;
    }

    private InputException Fault(int row, int column, string message) =>
        new($"{Table.Locate(row)}: '{Table.Excerpt(row, column)}' in column '{Table.Headers[column]}' {message}");
}
