using System.Text.RegularExpressions;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The year or the month of a column of dates, which a job names as year(date) or month(date).</summary>
internal sealed partial record DatePart(DateColumn Dates, bool IsMonth)
{
    /// <summary>Null if the name is not of that form, or is that of a column.</summary>
    /// <param name="purpose">What needs it, for messages.</param>
    public static DatePart? Find(PlaceTable places, string name, string purpose) =>
        Call().Match(name) is { Success: true } call && places.Table.Find(name) is null
            ? new(places.Dates(places.Column(call.Groups["column"].Value.Trim().Trim('`'), purpose)), call.Groups["month"].Success)
            : null;

    /// <summary>NaN where the date is missing.</summary>
    public double Value(int row) => (IsMonth ? Dates.Month(row) : Dates.Year(row)) ?? double.NaN;

    [GeneratedRegex(@"^(year|(?<month>month))\s*\((?<column>.+)\)$", RegexOptions.IgnoreCase)]
    private static partial Regex Call();
}
