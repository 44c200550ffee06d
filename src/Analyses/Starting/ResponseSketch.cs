using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Starting;

/// <summary>A column that is not a plain measurement, with the keys of a <c>bayes</c> response that suit it.</summary>
/// <param name="Reason">What was noticed, for a comment in the job.</param>
/// <param name="Breaks">Of what is mapped: the probability, the rate or the value.</param>
internal sealed record ResponseSketch(string Name, string Reason, KeyValuePair<string, string>[] Keys, double[] Breaks)
{
    private static readonly string[] Presences = ["present", "presence", "presencia", "occurrence", "occupied", "seen", "detected", "pa"];
    private static readonly string[] Successes = ["positive", "positives", "positivos", "npos", "infected", "successes"];
    private static readonly string[] Counts = ["count", "counts", "cases", "casos", "abundance", "individuals", "events", "deaths"];
    private static readonly string[] Trials = ["trials", "tested", "examined", "examinados", "sampled", "ntot", "total", "n"];
    private static readonly string[] Exposures = ["exposure", "effort", "seconds", "minutes", "hours", "population", "expected"];

    public bool IsCensored { get; init; }

    public bool IsLogged { get; init; }

    /// <param name="measured">The numeric columns, the likeliest response first.</param>
    /// <param name="chosen">The user's response, if any.</param>
    public static ResponseSketch? Of(Table table, int[] rows, string[] measured, string? chosen)
    {
        string[] usable = [.. table.Headers.Where(name => !name.Contains('`') && table.Headers.Count(name.Equals) == 1)];
        ResponseSketch? Sketch(string name) =>
            usable.Contains(name) ? OfLimits(table, rows, name) ?? OfPresence(table, rows, name) ?? OfCounts(table, rows, name) : null;
        if (chosen is not null)
        {
            return Sketch(chosen);
        }

        IEnumerable<string> named = usable.Where(name => IsNamed(name, [.. Presences, .. Successes, .. Counts]));
        IEnumerable<string> first = measured is [] ? usable.Where(name => OfPresence(table, rows, name) is not null) : measured.Take(1);
        return named.Concat(first).Select(Sketch).FirstOrDefault(sketch => sketch is not null);
    }

    private static bool IsNamed(string header, string[] names) => names.Contains(ColumnNames.Plain(header));

    /// <summary>NaN where a cell is missing or holds no plain number.</summary>
    private static double[] Numbers(Table table, int[] rows, string name)
    {
        try
        {
            int column = table.Find(name)!.Value;
            return Array.ConvertAll(rows, row => table.TryNumber(row, column) ?? double.NaN);
        }
        catch (InvalidDataException)
        {
            return Array.ConvertAll(rows, _ => double.NaN);
        }
    }

    private static double[] Tertiles(IEnumerable<double> values) => DataSketch.RoundTertiles([.. values.Where(double.IsFinite).Order()]);

    private static ResponseSketch? OfLimits(Table table, int[] rows, string name)
    {
        int column = table.Find(name)!.Value;
        CensoredValue[] cells = table.IsNumeric(column)
            ? [.. table.Censored(column).Where(cell => table.TryNumber(cell.Key, column) is null).Select(cell => cell.Value)]
            : [];
        string? flags = table.Headers.FirstOrDefault(other => ColumnNames.Plain(other) == $"{ColumnNames.Plain(name)}censored");
        if ((cells is [] && flags is null) || cells.Any(cell => cell.Kind == Censoring.Trace || !double.IsFinite(cell.Limit)))
        {
            return null;
        }

        double[] values = [.. Numbers(table, rows, name).Where(double.IsFinite), .. cells.Select(cell => cell.Limit)];
        return new(name, "its limits of detection are used as such", flags is null ? [] : [new("censored", flags)], Tertiles(values))
        {
            IsCensored = true,
            IsLogged = values.All(value => value > 0),
        };
    }

    private static ResponseSketch? OfPresence(Table table, int[] rows, string name)
    {
        int column = table.Find(name)!.Value;
        bool?[] answers = [.. rows.Select(row => table.Text(row, column)).OfType<string>().Select(YesOrNo.Of).Distinct()];
        return answers is [not null, not null] && !IsNamed(name, [.. Successes, .. Counts])
            ? new(name, "it is yes or no, so its probability is mapped", [new("distribution", "binomial")], [0.5])
            : null;
    }

    private static ResponseSketch? OfCounts(Table table, int[] rows, string name)
    {
        double[] values = Numbers(table, rows, name);
        double[] known = [.. values.Where(double.IsFinite).Order()];
        if (known is not [>= 0, ..] || !known.All(double.IsInteger))
        {
            return null;
        }

        string? Beside(string[] names, Func<double, double, bool> suits) =>
            table.Headers.FirstOrDefault(other =>
                other != name
                && IsNamed(other, names)
                && table.Headers.Count(other.Equals) == 1
                && values.Zip(Numbers(table, rows, other)).All(row => double.IsNaN(row.First) || suits(row.First, row.Second))
            );
        double[] Shares(string sizes) => Tertiles(values.Zip(Numbers(table, rows, sizes), (count, size) => count / size));

        // Rounded measurements are whole numbers too. Counts are told from them by a name, or by being small with many zeros.
        bool isSparse = known[known.Length / 10] == 0 && known[known.Length / 2] <= 10 && known[^1] <= 100;
        if (!isSparse && !IsNamed(name, [.. Successes, .. Counts]))
        {
            return null;
        }

        if (Beside(Trials, (count, size) => double.IsInteger(size) && size >= Math.Max(count, 1)) is { } trials)
        {
            const string Reason = "it counts successes, so their probability is mapped";
            return new(name, Reason, [new("distribution", "binomial"), new("trials", trials)], Shares(trials));
        }

        KeyValuePair<string, string> poisson = new("distribution", "poisson");
        return Beside(Exposures, (_, size) => size > 0) is { } exposure
            ? new(name, "it is a count, so its rate is mapped", [poisson, new("exposure", exposure)], Shares(exposure))
            : new(name, "it is a count, so its mean is mapped", [poisson], Tertiles(known));
    }
}
