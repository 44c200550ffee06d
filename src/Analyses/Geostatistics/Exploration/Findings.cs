using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Screening;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Geostatistics.Exploration;

/// <summary>How two columns vary together, in the rows that have both.</summary>
internal sealed record ColumnPair(ExploredColumn First, ExploredColumn Second, int Count, double Pearson, double Spearman);

/// <summary>What exploring found, and its tables.</summary>
internal sealed class Findings
{
    /// <summary>All the correlations together take at most about this many pairs of values, and each at least 5,000 rows.</summary>
    private const int MostValues = 10_000_000;

    private readonly ExploredData _data;

    public Findings(ExploredData data, ColumnScreening[] screenings)
    {
        (_data, Frame frame) = (data, data.Frame);
        Profiles = Array.ConvertAll(screenings, screening => screening.ToProfile());
        string unit = data.Workspace.System.IsPlanar ? "" : " m";
        Suspects =
        [
            .. Statistics
                .Exploration.Suspects.Strays(frame.Sites)
                .Select(stray => new Suspect(
                    frame.Rows[stray.Place],
                    null,
                    "stray coordinates",
                    $"{(stray.IsAlone ? "its third nearest site" : "the middle of the sites")} is {Display.Number(stray.Distance)}{unit} away"
                )),
            .. data
                .Columns.Zip(screenings)
                .SelectMany(one =>
                    one.Second.Extremes.Zip(one.Second.Expected, (place, expected) =>
                        new Suspect(
                            frame.Rows[place],
                            one.First.Name,
                            "isolated extreme",
                            $"it is {Display.Number(one.First.Values[place], 6)}, and its neighbours' median is {Display.Number(expected)}"
                        )
                    )
                ),
            .. data.Words,
            .. new DistinctSites(frame.Sites)
                .Repeats()
                .SelectMany(group =>
                    group
                        .Skip(1)
                        .Select(place => new Suspect(
                            frame.Rows[place],
                            null,
                            "repeated site",
                            $"{data.Names.List([frame.Rows[group[0]]])} has the same position"
                        ))
                ),
        ];
        ExploredColumn[] all = [.. data.Columns, .. data.Coordinates];
        int[] rows = Samples.Thin(frame.Count, Math.Max(5000, 2 * MostValues / (all.Length * all.Length)));
        Pairs = [.. data.Columns.SelectMany((first, i) => all.Skip(i + 1).Select(second => Correlate(first, second, rows)))];
    }

    /// <summary>For each column; null where Box-Cox does not apply.</summary>
    public BoxCoxProfile?[] Profiles { get; }

    public Suspect[] Suspects { get; }

    /// <summary>Each column with each later one, and with the coordinates.</summary>
    public ColumnPair[] Pairs { get; }

    /// <summary>The left side of a formula that applies a suggestion.</summary>
    public static string Formula(string name, BoxCoxProfile profile)
    {
        string column = name.All(letter => char.IsLetterOrDigit(letter) || letter == '_') && !char.IsDigit(name[0]) ? name : $"`{name}`";
        return profile.Suggestion switch
        {
            1 => column,
            0 => $"log({column})",
            0.5 => $"sqrt({column})",
            double power => FormattableString.Invariant($"boxcox({column}, {power})"),
        };
    }

    public void Write(ResultFolder results)
    {
        using CsvWriter summary = results.Csv(
            "summary.csv",
            "variable",
            "count",
            "missing",
            "min",
            "q25",
            "median",
            "mean",
            "q75",
            "max",
            "sd",
            "skewness"
        );
        foreach ((string name, ColumnSummary s) in _data.Coordinates.Concat(_data.Columns).Select(column => (column.Name, column.Summary)))
        {
            summary.Write(name, s.Count, s.Missing, s.Min, s.Q25, s.Median, s.Mean, s.Q75, s.Max, s.Sd, s.Skewness);
        }

        using CsvWriter transforms = results.Csv("transforms.csv", "variable", "lambda", "low", "high", "suggestion");
        foreach ((ExploredColumn column, BoxCoxProfile? p) in _data.Columns.Zip(Profiles).Where(one => one.Second is not null))
        {
            transforms.Write(column.Name, p!.Lambda, p.Plausible.Low, p.Plausible.High, Formula(column.Name, p));
        }

        using CsvWriter correlations = results.Csv("correlations.csv", "variable", "with", "count", "pearson", "spearman");
        foreach (ColumnPair pair in Pairs)
        {
            correlations.Write(pair.First.Name, pair.Second.Name, pair.Count, pair.Pearson, pair.Spearman);
        }

        using CsvWriter suspects = results.Csv("suspects.csv", ["point", "variable", "reason", "detail", .. _data.Names.Headers]);
        foreach (Suspect suspect in Suspects)
        {
            IEnumerable<Cell> names = _data.Names.Texts(suspect.Row).Select(text => (Cell)text);
            suspects.Write([suspect.Row + 1, suspect.Variable, suspect.Reason, suspect.Detail, .. names]);
        }
    }

    private static ColumnPair Correlate(ExploredColumn first, ExploredColumn second, int[] rows)
    {
        int[] both = [.. rows.Where(row => !double.IsNaN(first.Values[row] + second.Values[row]))];
        (double[] a, double[] b) = ([.. both.Select(row => first.Values[row])], [.. both.Select(row => second.Values[row])]);
        bool isDefined = both.Length > 2 && a.Min() < a.Max() && b.Min() < b.Max();
        return new(
            first,
            second,
            both.Length,
            isDefined ? Correlation.Pearson(a, b) : double.NaN,
            isDefined ? Correlation.Spearman(a, b) : double.NaN
        );
    }
}
