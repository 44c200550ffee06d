using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Turns a time coordinate into dates, in the calendars of climate models too (CF 4.4).</summary>
/// <remarks>A date is its year, month, day, hour, minute and second. Times stay in the zone in which the file gives them.</remarks>
internal sealed partial class CfTime
{
    private const double SecondsPerDay = 86_400;

    private readonly string _calendar;
    private readonly string _unit;
    private readonly int[] _origin;

    private CfTime(string calendar, string unit, int[] origin)
    {
        _calendar = calendar;
        _unit = unit;
        _origin = origin;
    }

    private double UnitSeconds =>
        _unit switch
        {
            "day" or "d" => SecondsPerDay,
            "hour" or "hr" or "h" => 3600,
            "minute" or "min" => 60,
            "second" or "sec" or "" => 1,
            _ => double.NaN,
        };

    /// <summary>Null if the units or the calendar are not known, or the time is out of range.</summary>
    public static int[]? DateOf(double time, string units, string? calendar)
    {
        string[] words = units.ToLowerInvariant().Split(" since ", StringSplitOptions.TrimEntries);
        if (words is not [var unit, var origin] || Parts(Date().Match(origin)) is not [_, >= 1 and <= 12, ..] given)
        {
            return null;
        }

        int[] defaults = [0, 1, 1, 0, 0, 0];
        var clock = new CfTime(calendar?.ToLowerInvariant() ?? "standard", unit.TrimEnd('s'), [.. given, .. defaults[given.Length..]]);
        return clock.DateOf(time);
    }

    /// <summary>The parts that a text such as 2020-07 or 2020-07-15T12:00 gives; null if it is no such text.</summary>
    public static int[]? Parse(string text) =>
        Date().Match(text) is var match && match.Length == text.TrimEnd('Z').Length ? Parts(match) : null;

    public static string Write(int[] date) =>
        $"{date[0]:0000}-{date[1]:00}-{date[2]:00}" + (date is [.., 0, 0, 0] ? "" : $"T{date[3]:00}:{date[4]:00}:{date[5]:00}");

    private static int[]? Parts(Match match) =>
        match.Success ? [.. match.Groups["n"].Captures.Select(part => int.Parse(part.Value, CultureInfo.InvariantCulture))] : null;

    [GeneratedRegex(
        "^(?<n>[0-9]{1,4})(-(?<n>[0-9]{1,2})(-(?<n>[0-9]{1,2})([Tt ]+(?<n>[0-9]{1,2})(:(?<n>[0-9]{1,2})(:(?<n>[0-9]{1,2}))?)?)?)?)?"
    )]
    private static partial Regex Date();

    private int[]? DateOf(double time)
    {
        if (_unit is "month" or "year")
        {
            // Files that count so mean the calendar's own months.
            double months = Math.Floor(12 * _origin[0] + _origin[1] - 1 + (_unit == "year" ? 12 * time : time) + 1e-6);
            return months is >= 0 and < 1e7 ? [(int)months / 12, (int)months % 12 + 1, .. _origin[2..]] : null;
        }

        double seconds = Math.Round(time * UnitSeconds) + 3600 * _origin[3] + 60 * _origin[4] + _origin[5];
        double days = Math.Floor(seconds / SecondsPerDay);
        double day = DayNumber(_origin[0], _origin[1], _origin[2]) + days;
        if (!(Math.Abs(day) < 1e8))
        {
            return null;
        }

        // The calendar's mean year gives a guess, which is made too late and then lowered.
        int year = _origin[0] + (int)(days / (DayNumber(2400, 1, 1) - DayNumber(2000, 1, 1)) * 400) + 2;
        while (DayNumber(year, 1, 1) > day)
        {
            year--;
        }

        int month = Enumerable.Range(1, 12).Last(one => DayNumber(year, one, 1) <= day);
        int dayOfMonth = Enumerable.Range(1, 31).Last(one => DayNumber(year, month, one) <= day);
        int clock = (int)(seconds - days * SecondsPerDay);
        return [year, month, dayOfMonth, clock / 3600, clock / 60 % 60, clock % 60];
    }

    /// <summary>Counts days from a fixed one. It is NaN in a calendar that is not known.</summary>
    private double DayNumber(int year, int month, int day)
    {
        // Years are counted from March, so that a leap day comes last. The m months before then have ⌊(153 m + 2) / 5⌋ days.
        double y = month <= 2 ? year - 1 : year;
        double common = 365 * y + (153 * ((month + 9) % 12) + 2) / 5 + day;
        double julian = common + Math.Floor(y / 4);
        double gregorian = julian - Math.Floor(y / 100) + Math.Floor(y / 400) + 2;
        return _calendar switch
        {
            "standard" or "gregorian" => (year, month, day).CompareTo((1582, 10, 15)) < 0 ? julian : gregorian,
            "proleptic_gregorian" => gregorian,
            "julian" => julian,
            "noleap" or "365_day" => common,
            "all_leap" or "366_day" => common + y,
            "360_day" => 360.0 * year + 30 * month + day,
            _ => double.NaN,
        };
    }
}
