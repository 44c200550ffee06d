using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Analyses.Inputs;

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>A date as it is written, to the year, the month, the day or the second. A time zone is passed over.</summary>
/// <param name="Second">Of the day.</param>
internal readonly partial record struct CalendarDate(int Year, int? Month = null, int? Day = null, int? Second = null)
{
    private const int SecondsInDay = 86_400;

    /// <summary>The last year of the 2000s that two digits stand for. It is fixed, so that no result depends on the clock.</summary>
    private const int LastShortYear = 49;

    private static readonly string[] Fillers = ["de", "del", "of", "st", "nd", "rd", "th"];

    /// <summary>Whether its century, or the day from which it counts, had to be supposed.</summary>
    public bool IsSupposed { get; init; }

    /// <summary>Null if the text is not a date.</summary>
    /// <param name="order">It matters only where the text does not show it, as 01/02/2020 does not.</param>
    public static CalendarDate? Parse(string text, DateOrder order)
    {
        if (text.Length > 60)
        {
            return null;
        }

        if (SerialNumber().IsMatch(text))
        {
            return FromSerial(double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture));
        }

        Match clock = Clock().Match(text);
        CalendarDate? date = ParseDay(clock.Success ? text[..clock.Index] : text, order);
        return date is { IsValid: true } day ? day with { Second = clock.Success ? SecondOf(clock.Groups) : day.Second } : null;
    }

    /// <summary>Tells whether the text is a date in some order.</summary>
    public static bool IsDate(string? text) => text is not null && Enum.GetValues<DateOrder>().Any(order => Parse(text, order) is not null);

    /// <summary>Compares as far as both are written, so that 30 June 2020 is neither before nor after June 2020.</summary>
    public static int Compare(CalendarDate first, CalendarDate second)
    {
        int?[] differences = [first.Year - second.Year, first.Month - second.Month, first.Day - second.Day, first.Second - second.Second];
        return differences.FirstOrDefault(difference => difference != 0) ?? 0;
    }

    public override string ToString() => $"{Year}-{Month:00}-{Day:00}".TrimEnd('-');

    private bool IsValid =>
        Year is >= 1000 and < 3000
        && Month is null or (>= 1 and <= 12)
        && (Day is null || (Day >= 1 && Day <= DateTime.DaysInMonth(Year, Month!.Value)));

    /// <summary>Spreadsheets count days from the end of 1899.</summary>
    private static CalendarDate FromSerial(double days)
    {
        var moment = DateTime.FromOADate(days);
        int? second = double.IsInteger(days) ? null : Math.Min(SecondsInDay - 1, (int)Math.Round(moment.TimeOfDay.TotalSeconds));
        return new(moment.Year, moment.Month, moment.Day, second) { IsSupposed = true };
    }

    private static int SecondOf(GroupCollection clock)
    {
        int hour = Whole(clock["hour"].Value);
        if (clock["half"].Success)
        {
            hour = hour % 12 + (clock["half"].Value is "p" or "P" ? 12 : 0);
        }

        return 3600 * hour + 60 * Whole(clock["minute"].Value) + (clock["second"].Success ? Whole(clock["second"].Value) : 0);
    }

    /// <param name="digits">As 20200601133000.</param>
    private static int SecondOf(string digits) => 3600 * Whole(digits[8..10]) + 60 * Whole(digits[10..12]) + Whole(digits[12..]);

    private static CalendarDate? ParseDay(string text, DateOrder order)
    {
        if (!DayText().IsMatch(text))
        {
            return null;
        }

        string[] parts = [.. Part().Matches(text).Select(part => part.Value.ToLowerInvariant()).Where(part => !Fillers.Contains(part))];
        string[] numbers = [.. parts.Where(part => char.IsAsciiDigit(part[0]))];
        string[] words = [.. parts.Where(part => !char.IsAsciiDigit(part[0]))];
        if (words.Length == 0)
        {
            return FromNumbers(numbers, order, text.Contains('.'));
        }

        // A day of the week may come first, and "mar" is one in Spanish. "Jun-20" is how a spreadsheet shows a month.
        if (ColumnNames.Month(words[^1]) + 1 is not int month)
        {
            return null;
        }

        return numbers switch
        {
            [{ Length: 4 } year] => Of(year, month),
            [{ Length: 2 } year] when parts[^1] == year && text.Contains('-') => Of(year, month),
            [{ Length: 4 } year, { Length: <= 2 } day] => Of(year, month, day),
            [{ Length: 2 } year, { Length: 2 } day] when order == DateOrder.Ymd => Of(year, month, day),
            [{ Length: <= 2 } day, { Length: 2 or 4 } year] => Of(year, month, day),
            _ => null,
        };
    }

    /// <param name="hasPoint">With one, 2020.5 is a decimal year and not a month.</param>
    private static CalendarDate? FromNumbers(string[] numbers, DateOrder order, bool hasPoint) =>
        numbers switch
        {
            [{ Length: 4 } year] => new(Whole(year)),
            [{ Length: 6 } all] => Of(all[..4], Whole(all[4..])),
            [{ Length: 8 } all] when all[4..6] is "19" or "20" => FromNumbers([all[..2], all[2..4], all[4..]], order, hasPoint),
            [{ Length: 8 } all] => Of(all[..4], Whole(all[4..6]), all[6..8]),
            [{ Length: 10 or 12 or 14 } all] => Of(all[..4], Whole(all[4..6]), all[6..8]) with { Second = SecondOf(all.PadRight(14, '0')) },
            [{ Length: 4 } year, { Length: <= 2 } month] when !hasPoint => Of(year, Whole(month)),
            [{ Length: <= 2 } month, { Length: 4 } year] => Of(year, Whole(month)),
            [{ Length: 4 } year, { Length: <= 2 } month, { Length: <= 2 } day] => Of(year, Whole(month), day),
            [{ Length: <= 2 } first, { Length: <= 2 } second, { Length: 2 or 4 } third] => order switch
            {
                DateOrder.Dmy => Of(third, Whole(second), first),
                DateOrder.Mdy => Of(third, Whole(first), second),
                _ => Of(first, Whole(second), third),
            },
            _ => null,
        };

    private static CalendarDate Of(string year, int month, string? day = null)
    {
        int number = Whole(year);
        int century = number <= LastShortYear ? 2000 : 1900;
        bool isShort = year.Length <= 2;
        return new(isShort ? century + number : number, month, day is null ? null : Whole(day)) { IsSupposed = isShort };
    }

    private static int Whole(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[1-6][0-9]{4}([.,][0-9]+)?\z")]
    private static partial Regex SerialNumber();

    [GeneratedRegex(
        """
            (T|[\s,:]+) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) (:(?<second>[0-9]{2})([.,][0-9]+)?)?
            \s* ((?<half>[ap])\.?\s?m\.?)? \s* [a-z]{0,4} \s* ([-+][0-9]{1,2}:?([0-9]{2})?)? $
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();

    [GeneratedRegex(@"^[\p{L}0-9][\p{L}0-9\s,./_-]*$")]
    private static partial Regex DayText();

    [GeneratedRegex(@"[0-9]+|[\p{Ll}\p{Lu}]+")]
    private static partial Regex Part();
}
