using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>What stands above a column. A header of two rows has an upper and a lower part, such as "pH" and "0-20".</summary>
/// <param name="Name">What results and messages call the column.</param>
internal sealed partial record Heading(string Name, string Upper = "", string Lower = "")
{
    /// <summary>The column's cell in a row of units.</summary>
    public string Unit { get; init; } = "";

    /// <summary>The other names that a job may call the column by, where they fit no other column.</summary>
    public string[] Aliases => Upper.Length > 0 && Lower.Length > 0 ? [$"{Upper} {Lower}", Lower, Upper] : [];

    /// <summary>Its name with its unit, for what they say of the values.</summary>
    public string Caption => Unit.Length > 0 ? $"{Name} ({Unit})" : Name;

    /// <summary>From the row of units, the lower row, or brackets that end the name and hold a unit, as those of pH (H2O) do not.</summary>
    public string StatedUnit
    {
        get
        {
            static string Bare(string text) => Brackets().Match(text) is { Success: true } inner ? inner.Groups[1].Value.Trim() : text;
            string[] candidates = [Bare(Lower), Brackets().IsMatch(Name) ? Bare(Name) : ""];
            return Unit.Length > 0 ? Bare(Unit) : Array.Find(candidates, text => IsUnit(text) || OtherUnit().IsMatch(text)) ?? "";
        }
    }

    /// <summary>Names the columns of a header of two rows. A name that was merged over several columns stands in the first.</summary>
    /// <param name="lowerNames">Whether the lower row is the one that names the columns which have two cells to themselves.</param>
    public static Heading[] Join(string[] upper, string[] lower, bool lowerNames)
    {
        int width = Math.Max(upper.Length, lower.Length);
        string[] above = [.. upper, .. Enumerable.Repeat("", width - upper.Length)];
        string[] below = [.. above.Select((top, column) => lower.ElementAtOrDefault(column) is { } text && text != top ? text : "")];
        var groups = new List<List<int>>();
        for (int column = 0; column < width; column++)
        {
            bool continues =
                column > 0
                && below[column].Length > 0
                && below[column - 1].Length > 0
                && (above[column].Length == 0 || above[column] == above[groups[^1][0]]);
            if (!continues)
            {
                groups.Add([]);
            }

            groups[^1].Add(column);
        }

        Heading Of(List<int> group, int column)
        {
            string top = above[group[0]];
            string own = below[column];
            if (top.Length == 0 || own.Length == 0)
            {
                return new(top + own);
            }

            bool byLower = lowerNames || group.Count > 1;
            bool standsAlone = byLower ? below.Count(own) == 1 && !group.TrueForAll(one => IsDetail(below[one])) : above.Count(top) == 1;
            string single = byLower ? own : top;
            return new(standsAlone ? single : $"{top} {own}", top, own);
        }

        return [.. groups.SelectMany(group => group.Select(column => Of(group, column)))];
    }

    public static bool IsUnit(string text) => UsualUnit().IsMatch(text);

    /// <summary>A unit, or a depth such as 0-20, names nothing by itself. A year does.</summary>
    private static bool IsDetail(string text) => IsUnit(text) || (!char.IsLetter(text[0]) && !(text.Length == 4 && text.All(char.IsDigit)));

    [GeneratedRegex(@"^([(\[°º%].*|[mck]?m|pp[mb]|deg(rees)?|[mµμunk]?g/\w+|m/s|hPa)$")]
    private static partial Regex UsualUnit();

    [GeneratedRegex(
        @"^(\p{L}{1,6}[23²³]?([/ ·]\p{L}{1,4}[-⁻]?[123¹²³]|/\p{L}{1,5})+|[mk]?g|t|ha|[ck]?m[23²³]|ft|in|K|k?Pa|days?|h|wt ?%)$"
    )]
    private static partial Regex OtherUnit();

    [GeneratedRegex(@"[(\[]([^()\[\]]+)[)\]]$")]
    private static partial Regex Brackets();
}
