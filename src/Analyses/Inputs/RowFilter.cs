using System.Globalization;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Applies the key <c>where</c>.</summary>
internal sealed class RowFilter(JobInputs inputs, PlaceTable places)
{
    private const string Purpose = "'where'";
    private const int MostSuggested = 1000;
    private const int MostListed = 20;

    private readonly Table _table = places.Table;
    private readonly List<string> _unmatched = [];

    /// <summary>The rows that meet every condition.</summary>
    public int[] Apply(IReadOnlyDictionary<string, WhereSpec> where)
    {
        int[] rows = [.. Enumerable.Range(0, _table.RowCount)];

        // Plain lists go first, so that a bad number or date in a row that they leave out does no harm.
        foreach ((string name, WhereSpec condition) in where.OrderBy(one => one.Value.Values is null || _table.Find(one.Key) is null))
        {
            bool isRange = condition.Min is not null || condition.Max is not null;
            inputs.Refuse(
                (Key(name), isRange == (condition.Values is not null), "give either a list of values, or a range as {min: 1, max: 50}.")
            );
            DatePart? part = DatePart.Find(places, name, Purpose);
            rows = (part, condition.Values) switch
            {
                (null, { } values) => WithValues(rows, name, values),
                (null, null) => InRange(rows, name, condition),
                (_, { } values) => WithDatePart(rows, name, part, values),
                _ => Between(rows, name, condition, text => Number(name, text, part), [.. rows.Select(part.Value)]),
            };
        }

        if (rows.Length == 0 && _unmatched.Count > 0)
        {
            throw inputs.Error("data.where", $"no row of {_table.Name} matches. {string.Join(' ', _unmatched.Take(3))}");
        }

        _unmatched.ForEach(message => inputs.Warn($"{_table.Name}: a value of 'where' matches no row. {message}"));
        return rows;
    }

    private static string Key(string name) => $"data.where.{name}";

    private static double? Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>A month may be given by its name.</summary>
    private double Number(string name, string text, DatePart part) =>
        part.IsMonth
            ? ColumnNames.Month(text) + 1 ?? throw inputs.Error(Key(name), $"'{text}' is not a month. Give its number or its name.")
            : Number(text) ?? throw inputs.Error(Key(name), $"'{text}' is not a year. Give one such as 2020.");

    /// <summary>Text matches in any case, and numbers by value.</summary>
    private int[] WithValues(int[] rows, string name, string[] values)
    {
        int column = places.Column(name, Purpose);
        places.WarnIfMerged(column);
        ILookup<string, string> byText = values.ToLookup(UnicodeText.Fold, StringComparer.OrdinalIgnoreCase);
        ILookup<double, string> byNumber = values.Where(value => Number(value) is not null).ToLookup(value => Number(value)!.Value);
        var matched = new HashSet<string>();
        bool[] keeps = new bool[_table.RowCount];
        for (int row = 0; row < keeps.Length; row++)
        {
            if (_table.Text(row, column) is { } text && byText.Contains(UnicodeText.Fold(text)))
            {
                keeps[row] = true;
                matched.UnionWith(byText[UnicodeText.Fold(text)]);
            }

            if (byNumber.Count > 0 && _table.TryNumber(row, column) is double number && byNumber.Contains(number))
            {
                keeps[row] = true;
                matched.UnionWith(byNumber[number]);
            }
        }

        IEnumerable<string?> present = Enumerable.Range(0, _table.RowCount).Select(row => _table.Text(row, column));
        NoteUnmatched(name, values.Except(matched), present);
        WarnOfOtherSpellings(name, column, matched, rows.Where(row => !keeps[row]));
        return [.. rows.Where(row => keeps[row])];
    }

    private int[] WithDatePart(int[] rows, string name, DatePart part, string[] values)
    {
        double[] parts = [.. rows.Select(part.Value)];
        HashSet<double> present = [.. parts];
        HashSet<double> wanted = [.. values.Select(value => Number(name, value, part))];
        WarnOfMissing(name, rows.Where((_, i) => double.IsNaN(parts[i])));
        if (rows.Length > 0)
        {
            NoteUnmatched(
                name,
                values.Where(value => !present.Contains(Number(name, value, part))),
                present.Order().Select(Variables.Level)
            );
        }

        return [.. rows.Where((_, i) => wanted.Contains(parts[i]))];
    }

    private int[] InRange(int[] rows, string name, WhereSpec range)
    {
        int column = places.Column(name, Purpose);
        places.WarnIfMerged(column);
        bool ofNumbers = new[] { range.Min, range.Max }.OfType<string>().All(bound => Number(bound) is not null);
        if (ofNumbers && (_table.IsNumeric(column) || !rows.Any(row => CalendarDate.IsDate(_table.Text(row, column)))))
        {
            return Between(rows, name, range, text => Number(text)!.Value, places.Measurements.Read(column, rows));
        }

        CalendarDate? first = DateBound(name, range.Min);
        CalendarDate? last = DateBound(name, range.Max);
        RequireRising(name, first is not null && last is not null && CalendarDate.Compare(first.Value, last.Value) > 0);
        bool IsInside(CalendarDate date) =>
            (first is null || CalendarDate.Compare(date, first.Value) >= 0)
            && (last is null || CalendarDate.Compare(date, last.Value) <= 0);

        DateColumn dates = places.Dates(column);
        bool?[] inside = [.. rows.Select(row => dates.Ask(row, IsInside))];
        WarnOfMissing(name, rows.Where((_, i) => inside[i] is null));
        return [.. rows.Where((_, i) => inside[i] == true)];
    }

    /// <param name="values">At each of the rows.</param>
    private int[] Between(int[] rows, string name, WhereSpec range, Func<string, double> read, double[] values)
    {
        double min = range.Min is null ? double.NegativeInfinity : read(range.Min);
        double max = range.Max is null ? double.PositiveInfinity : read(range.Max);
        RequireRising(name, min > max);
        WarnOfMissing(name, rows.Where((_, i) => double.IsNaN(values[i])));
        return [.. rows.Where((_, i) => values[i] >= min && values[i] <= max)];
    }

    private CalendarDate? DateBound(string name, string? text) => text is null ? null : places.Date(text, Key(name));

    private void RequireRising(string name, bool falls) =>
        inputs.Refuse((Key(name), falls, "min is above max. Swap them; or, for months across the new year, list them as [12, 1, 2]."));

    private void WarnOfMissing(string name, IEnumerable<int> rows)
    {
        if (rows.ToArray() is [_, ..] missing)
        {
            inputs.Warn($"{_table.Name}: 'where' leaves out {JobInputs.RowList(missing)}, where {name} is missing.");
        }
    }

    /// <summary>A value that matches some rows hides those that have it with other accents, blanks or stops.</summary>
    private void WarnOfOtherSpellings(string name, int column, IEnumerable<string> matched, IEnumerable<int> leftOut)
    {
        // Other signs stay, since they tell A+ from A-.
        static string Bare(string text) =>
            string.Concat(UnicodeText.WithoutAccents(text).TrimEnd('.', ',', ';').Where(letter => !char.IsWhiteSpace(letter)));
        HashSet<string> wanted = new(matched.Where(value => Number(value) is null).Select(Bare), StringComparer.OrdinalIgnoreCase);
        if (wanted.Count == 0)
        {
            return;
        }

        foreach (IGrouping<string?, int> rows in leftOut.GroupBy(row => _table.Text(row, column)))
        {
            if (rows.Key is { } text && wanted.Contains(Bare(text)))
            {
                inputs.Warn(
                    $"{_table.Name}: 'where' leaves out {JobInputs.RowList(rows)}, whose {name} is spelled '{text}'. "
                        + "If that is one of the values that you mean, list it too."
                );
            }
        }
    }

    private void NoteUnmatched(string name, IEnumerable<string> values, IEnumerable<string?> present)
    {
        string[]? known = null;
        foreach (string value in values)
        {
            known ??= [.. present.OfType<string>().Distinct().Take(MostSuggested)];

            // 2018 is one digit from 2019, but is no misspelling of it.
            string hint =
                Number(value) is null || known.Length == 0
                    ? Spelling.Suggest(UnicodeText.Compose(value), known, "values")
                    : $"The values are: {Spelling.List(known, MostListed)}.";
            bool mayMeanRange = value is ['<' or '>', ..] || (Number(value) is not null && known.Length > MostListed);
            string range = mayMeanRange ? $" For a range, write '{name}: {{min: 1, max: 50}}'; either end may be left out." : "";
            _unmatched.Add($"'{name}' is never '{value}'. {hint}{range}");
        }
    }
}
