using System.Globalization;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Reads a table's columns as measured quantities, with the job's stand-ins for their censored cells.</summary>
internal sealed class Measurements
{
    private readonly JobInputs _inputs;
    private readonly Table _table;
    private readonly string _key;
    private readonly HashSet<int> _keptAsLimits = [];
    private readonly Dictionary<int, Dictionary<int, double>> _rainStandIns = [];

    /// <param name="key">Where the job describes the table.</param>
    /// <param name="data">The data's measurements, when this table holds targets or held-out points: they supply the defaults.</param>
    public Measurements(JobInputs inputs, string key, Table table, TableSpec spec, Measurements? data)
    {
        _inputs = inputs;
        _table = table;

        // Held-out points have no keys of their own.
        _key = key == "validate" ? "data" : key;
        Check($"{key}.below_detection", spec.BelowDetection, ["half", "limit", "zero"]);
        Check($"{key}.above_detection", spec.AboveDetection, ["limit"]);
        Below = spec.BelowDetection ?? data?.Below;
        Above = spec.AboveDetection ?? data?.Above;
    }

    private StandInSpec? Below { get; }

    private StandInSpec? Above { get; }

    /// <summary>For a model of censoring: from now on, a censored cell that has no stand-in is read as its limit.</summary>
    /// <returns>The side of each such row: −1 for below, and 1 for above. There are none if the cells may all mean "no data".</returns>
    public Dictionary<int, int> KeepCensored(int column)
    {
        Dictionary<int, int> sides = _table
            .Censored(column)
            .Where(cell => cell.Value.Kind != Censoring.Trace && RuleOf(column, cell.Value.Kind) is null)
            .ToDictionary(cell => cell.Key, cell => cell.Value.Kind == Censoring.Above ? 1 : -1);
        if (sides.Keys.All(row => _table.TryNumber(row, column) is not null))
        {
            return [];
        }

        _keptAsLimits.Add(column);
        return sides;
    }

    /// <summary>A column at some rows; NaN where it is missing.</summary>
    /// <exception cref="InputException">A cell is censored, and the job has no stand-in for it.</exception>
    public double[] Read(int column, int[] rows)
    {
        Dictionary<int, double> standIns = StandIns(column, rows, leavesOut: false);
        return Array.ConvertAll(rows, row => standIns.TryGetValue(row, out double value) ? value : _table.Number(row, column));
    }

    /// <summary>The same, but it refuses nothing: a word is null, and a censored cell without a stand-in is NaN, with a warning.</summary>
    public double?[] TryRead(int column, int[] rows)
    {
        Dictionary<int, double> standIns = StandIns(column, rows, leavesOut: true);
        return Array.ConvertAll(rows, row => standIns.TryGetValue(row, out double value) ? value : _table.TryNumber(row, column));
    }

    /// <summary>A cell of precipitation in mm, where a trace is surely 0 and needs no warning.</summary>
    public double Rain(int row, int column)
    {
        // Gauges read to 0.1 mm, or at worst to 1 mm, so a trace is also written as less than that.
        static bool IsTrace(CensoredValue cell) => cell is { Kind: Censoring.Trace } or { Kind: Censoring.Below, Limit: <= 1 };
        IReadOnlyDictionary<int, CensoredValue> censored = _table.Censored(column);
        if (!censored.TryGetValue(row, out CensoredValue own))
        {
            return _table.Number(row, column);
        }

        if (IsTrace(own))
        {
            return 0;
        }

        if (!_rainStandIns.TryGetValue(column, out Dictionary<int, double>? standIns))
        {
            standIns = StandIns(column, [.. censored.Keys.Where(one => !IsTrace(censored[one])).Order()], leavesOut: true);
            _rainStandIns[column] = standIns;
        }

        return standIns[row];
    }

    private static double? Number(string rule) =>
        double.TryParse(rule, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    private void Check(string key, StandInSpec? spec, string[] rules)
    {
        foreach (string rule in (spec?.Columns?.Values.AsEnumerable() ?? []).Append(spec?.Value).OfType<string>())
        {
            _inputs.Refuse(
                (key, !rules.Contains(rule) && Number(rule) is null, $"'{rule}' is not known. Give {string.Join(", ", rules)} or a number.")
            );
        }

        if (spec?.Columns?.Keys.FirstOrDefault(name => _table.Find(name) is null) is { } unknown)
        {
            throw _inputs.Error(key, $"{_table.Name} has no column '{unknown}'. {Spelling.Suggest(unknown, _table.Headers, "columns")}");
        }
    }

    /// <summary>The value of each censored cell among the rows.</summary>
    private Dictionary<int, double> StandIns(int column, int[] rows, bool leavesOut)
    {
        IReadOnlyDictionary<int, CensoredValue> censored = _table.Censored(column);
        var standIns = new Dictionary<int, double>();
        if (censored.Count == 0)
        {
            return standIns;
        }

        foreach (IGrouping<Censoring, int> group in rows.Where(censored.ContainsKey).GroupBy(row => censored[row].Kind))
        {
            int[] affected = [.. group];
            Func<double, double> standIn = StandIn(column, group.Key, affected, leavesOut);
            foreach (int row in affected)
            {
                standIns[row] = standIn(censored[row].Limit);
            }
        }

        return standIns;
    }

    private string? OwnRule(int column, StandInSpec? spec) => spec?.Columns?.FirstOrDefault(rule => _table.Find(rule.Key) == column).Value;

    private string? RuleOf(int column, Censoring kind) =>
        (kind == Censoring.Above ? Above : Below) is { } spec ? OwnRule(column, spec) ?? spec.Value : null;

    /// <summary>Gives the stand-in as a function of a cell's limit, which is NaN if the cell has none.</summary>
    private Func<double, double> StandIn(int column, Censoring kind, int[] rows, bool leavesOut)
    {
        // A rule for every column is meant for concentrations, and must not turn a trace of rain into an amount.
        if (kind == Censoring.Trace && OwnRule(column, Below) is null)
        {
            _inputs.Warn(
                $"{Cells(column, rows)}: a trace, which was taken as 0, as is usual for rain. For a trace below a limit of detection, "
                    + $"give the column a stand-in under '{_key}.below_detection.columns'."
            );
            return _ => 0;
        }

        if ((RuleOf(column, kind) ?? (_keptAsLimits.Contains(column) ? "limit" : null)) is not { } rule)
        {
            WarnOrRefuse(column, kind, rows, leavesOut);
            return _ => double.NaN;
        }

        if ((rule == "zero" ? 0 : Number(rule)) is double number)
        {
            return _ => number;
        }

        int[] unstated = [.. rows.Where(row => double.IsNaN(_table.Censored(column)[row].Limit))];
        double supposed = unstated.Length > 0 ? SupposeLimit(column, kind, unstated) : double.NaN;
        return limit => (rule == "half" ? 0.5 : 1) * (double.IsNaN(limit) ? supposed : limit);
    }

    private void WarnOrRefuse(int column, Censoring kind, int[] rows, bool leavesOut)
    {
        string meaning = kind == Censoring.Above ? "high values, above the range of detection" : "low values, below the limit of detection";
        string remedy =
            kind == Censoring.Above
                ? $"Set '{_key}.above_detection' to what stands in for them: limit, or a number."
                : $"Set '{_key}.below_detection' to what stands in for them: half (of the limit), limit, zero, or a number.";

        // ND is also written for "no data", so a job that has only that can run.
        bool mayBeAbsent = rows.All(row => _table.TryNumber(row, column) is not null);
        if (!leavesOut && !mayBeAbsent)
        {
            bool mayBeClasses = _table.Censored(column).Count == _table.RowCount;
            string classes = mayBeClasses ? $" If they are the names of classes, write factor({_table.Headers[column]})." : "";
            throw new InputException(
                $"{Cells(column, rows)}: {meaning}. {remedy}{classes} As the response of 'kind: bayes', they need no stand-in."
            );
        }

        string bias = kind == Censoring.Above ? "low" : "high";
        _inputs.Warn(
            mayBeAbsent
                ? $"{Cells(column, rows)}. Unless that means \"no data\", these are {meaning}, "
                    + $"and leaving them out has made the results too {bias}. {remedy}"
                : $"{Cells(column, rows)}: {meaning}. They were left out, which makes the results too {bias}. {remedy}"
        );
    }

    /// <summary>For cells such as ND: the outermost limit that the column states, or else its outermost measurement.</summary>
    private double SupposeLimit(int column, Censoring kind, int[] rows)
    {
        bool isAbove = kind == Censoring.Above;
        string key = $"{_key}.{(isAbove ? "above" : "below")}_detection";
        double[] stated = [.. _table.Censored(column).Values.Where(cell => cell.Kind == kind && cell.Limit > 0).Select(cell => cell.Limit)];
        double[] measured =
        [
            .. Enumerable.Range(0, _table.RowCount).Select(row => _table.TryNumber(row, column) ?? 0).Where(value => value > 0),
        ];
        double[] bounds = stated.Length > 0 ? stated : measured;
        if (bounds.Length == 0)
        {
            throw new InputException($"{Cells(column, rows)}, and nothing in it shows the limit of detection. Set '{key}' to a number.");
        }

        double limit = isAbove ? bounds.Max() : bounds.Min();
        _inputs.Warn(
            $"{Cells(column, rows)}, with no limit of detection. The column's {(isAbove ? "greatest" : "least")} "
                + $"{(stated.Length > 0 ? "stated limit" : "measurement")}, {limit}, was taken for it. "
                + $"If you know better, set '{key}' to a number."
        );
        return limit;
    }

    private string Cells(int column, int[] rows)
    {
        string[] texts = [.. rows.Select(row => _table.Excerpt(row, column)).Distinct().Select(text => $"'{text}'")];
        return $"{_table.Name}: column '{_table.Headers[column]}' has {Spelling.List(texts, 3)} in {JobInputs.RowList(rows)}";
    }
}
