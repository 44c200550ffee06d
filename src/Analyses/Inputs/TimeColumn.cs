using System.Globalization;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The times of a table's rows: plain numbers, or dates as days since 1970-01-01. A month or a year is its first day.</summary>
internal sealed class TimeColumn
{
    private const double SecondsInDay = 86_400;

    private readonly JobInputs _inputs;
    private readonly PlaceTable _places;
    private readonly int _column;

    /// <param name="data">The data's times, when these are of targets or held-out points, which must be on the same scale.</param>
    public TimeColumn(JobInputs inputs, PlaceTable places, int column, TimeColumn? data)
    {
        _inputs = inputs;
        _places = places;
        _column = column;
        AreDates = data?.AreDates ?? (places.DateOrder is not null || HoldsDates(places.Table, column));
    }

    /// <summary>The column's header.</summary>
    public string Name => _places.Table.Headers[_column];

    public bool AreDates { get; }

    /// <summary>Writes a date in ISO 8601, with the time of day unless that is midnight; a number in full; and NaN as nothing.</summary>
    public static string Format(double time, bool areDates)
    {
        if (double.IsNaN(time))
        {
            return "";
        }

        if (!areDates)
        {
            return time.ToString(CultureInfo.InvariantCulture);
        }

        DateTime moment = DateTime.UnixEpoch.AddSeconds(Math.Round(time * SecondsInDay));
        return moment.ToString(moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
    }

    /// <summary>NaN where the time is missing.</summary>
    public double[] Read(int[] rows)
    {
        if (!AreDates)
        {
            return [.. rows.Select(row => _places.Table.Number(row, _column))];
        }

        DateColumn dates = _places.Dates(_column);
        return [.. rows.Select(row => dates.Ask(row, Days) ?? double.NaN)];
    }

    /// <summary>For each row of the table: its time as results give it, or nothing if it is not among those that were read.</summary>
    public string[] Texts(int[] rows, double[] times)
    {
        string[] texts = [.. Enumerable.Repeat("", _places.Table.RowCount)];
        Dictionary<double, string> known = times.Distinct().ToDictionary(time => time, time => Format(time, AreDates));
        foreach ((int row, double time) in rows.Zip(times))
        {
            texts[row] = known[time];
        }

        return texts;
    }

    /// <summary>Reads a time that the job gives at a key, on the scale of this column.</summary>
    public double Parse(string text, string key)
    {
        if (AreDates)
        {
            return Days(_places.Date(text, key));
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw _inputs.Error(key, $"'{text}' is not a number, as the times in column '{Name}' are. Give it in their unit.");
    }

    private static double Days(CalendarDate date) =>
        (new DateTime(date.Year, date.Month ?? 1, date.Day ?? 1) - DateTime.UnixEpoch).Days + (date.Second ?? 0) / SecondsInDay;

    /// <summary>Numbers count as dates only if all are written as 20200601 is. A year, or a count of days, stays a number.</summary>
    private static bool HoldsDates(Table table, int column)
    {
        string[] texts =
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row => table.Text(row, column))
                .OfType<string>()
                .Where(text => !Numerals.IsMark(text))
                .Distinct(),
        ];
        bool IsPacked(string text) =>
            text.Length >= 8 && text.All(char.IsAsciiDigit) && CalendarDate.Parse(text, DateOrder.Dmy) is { Year: >= 1800 and < 2200 };
        return texts.Any(text => !Numerals.IsNumber(text) && CalendarDate.IsDate(text)) || (texts.Length > 0 && texts.All(IsPacked));
    }
}
