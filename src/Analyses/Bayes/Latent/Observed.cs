using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>How one response was observed: its distribution, and the columns that say more of each row.</summary>
internal sealed class Observed
{
    private static readonly string[] Below = ["-1", "<", "below", "left"];
    private static readonly string[] Above = ["2", ">", "above", "right"];

    private readonly Formula _formula;
    private readonly BayesResponseSpec _spec;
    private readonly string _key;

    /// <param name="data">The table of the observations.</param>
    public Observed(JobInputs inputs, string key, BayesResponseSpec spec, Formula formula, PlaceTable data)
    {
        _formula = formula;
        _spec = spec;
        _key = key;
        IsHurdle = spec.Distribution == "hurdle";
        Distribution = ResponseDistribution.Find(IsHurdle ? "normal" : spec.Distribution ?? "normal");
        (string Key, string? Column)[] sizes =
        [
            ("trials", spec.Trials),
            ("exposure", spec.Exposure),
            ("standard_error", spec.StandardError),
        ];
        foreach ((string other, _) in sizes.Where(size => size.Column is not null && (size.Key != Distribution.SizeKey || IsHurdle)))
        {
            string[] takers = [.. ResponseDistribution.All.Where(one => one.SizeKey == other).Select(one => one.Name)];
            throw inputs.Error(
                $"{key}.{other}",
                $"this goes with 'distribution: {string.Join("' or '", takers)}'. Set that, or remove this key."
            );
        }

        SizeColumn = Array.Find(sizes, size => size.Key == Distribution.SizeKey).Column;
        inputs.Refuse(
            ($"{key}.censored", spec.Censored is not null && IsLinked, "only a normal response can be censored. Remove this key."),
            (
                $"{key}.formula",
                IsLinked && (formula.Transform != Transform.Identity || formula.IsScaled),
                $"a {spec.Distribution} response takes no transform, since its link does that. Write {formula.Response} alone on the left."
            )
        );
        _ = SizeColumn is null ? 0 : data.Column(SizeColumn, $"'{key}.{Distribution.SizeKey}'");
        IsCensored = spec.Censored is not null || CensoredCells(data).Count > 0;
    }

    /// <summary>For a hurdle, that of its amount.</summary>
    public ResponseDistribution Distribution { get; }

    public bool IsHurdle { get; }

    public bool IsCensored { get; }

    public string? SizeColumn { get; }

    public bool IsLinked => IsHurdle || Distribution.Mapped is not null;

    /// <summary>Whether the field itself is not observed, or the trend has penalised terms.</summary>
    public bool IsLatent => IsLinked || IsCensored || SizeColumn is not null || _formula.HasPenalties;

    /// <summary>The response's formula, with its link as the transform.</summary>
    public Formula Linked =>
        IsHurdle ? _formula with { Transform = Transform.Log, Left = $"log({_formula.Response})" }
        : IsLinked
            ? _formula with
            {
                Transform = Distribution.Link,
                Left = $"{(Distribution.Link.IsLogit ? "logit" : "log")}({_formula.Response} {Distribution.Mapped})",
            }
        : _formula;

    /// <summary>The column under which a frame holds each row's <see cref="ObservedValue.Side"/>.</summary>
    private string SideColumn => $"the censoring of {_formula.Response}";

    /// <summary>The formula by which a table is read. It has the response's name, but takes words such as yes and no for 1 and 0.</summary>
    public Formula ReadAs(PlaceTable table)
    {
        CensoredCells(table);
        int? column = _formula.Subject is Column bare && Distribution is BinomialResponse ? table.Table.Find(bare.Name) : null;
        if (column is not int c || SizeColumn is not null || table.Table.IsNumeric(c))
        {
            return _formula;
        }

        string[] words = [.. Enumerable.Range(0, table.Table.RowCount).Select(row => table.Table.Text(row, c)).OfType<string>().Distinct()];
        return words.FirstOrDefault(word => YesOrNo.Of(word) is null) is { } unknown
            ? throw new InputException(
                $"{table.Table.Name}: column '{_formula.Response}' has '{unknown}', which is neither yes nor no. Correct it, or name the "
                    + $"success in the formula, as in I({_formula.Response} == \"{unknown}\") ~ 1."
            )
            : _formula with { Subject = new LevelTest(_formula.Response, "%in%", [.. words.Where(word => YesOrNo.Of(word) == true)]) };
    }

    /// <summary>Adds the sides of censored rows to a frame of a table's rows.</summary>
    public Frame WithSides(Frame frame, PlaceTable table)
    {
        if (!IsCensored)
        {
            return frame;
        }

        Dictionary<int, int> cells = CensoredCells(table);
        int? flags = _spec.Censored is null ? null : table.Column(_spec.Censored, $"'{_key}.censored'");
        double[] sides = Array.ConvertAll(
            frame.Rows,
            row =>
                cells.TryGetValue(row, out int side) ? side
                : flags is int c ? Flag(table.Table, row, c)
                : 0.0
        );
        return frame with { Numbers = new Dictionary<string, double[]>(frame.Numbers) { [SideColumn] = sides } };
    }

    /// <summary>The observations of some rows, once they are found sound.</summary>
    /// <param name="values">On the formula's scale for a normal response, and otherwise as they were read.</param>
    public ObservedValue[] Data(Frame frame, double[] values)
    {
        ObservedValue[] data = [.. values.Select((value, i) => new ObservedValue(value, Size(frame, i), Side(frame, i)))];
        string? FaultOf(int i) => IsHurdle && values[i] < 0 ? "an amount cannot be negative" : Distribution.Fault(data[i]);
        if (Enumerable.Range(0, data.Length).Select(FaultOf).OfType<string>().FirstOrDefault() is { } fault)
        {
            string more =
                Distribution is BinomialResponse && SizeColumn is null
                    ? " For counts of successes, name the numbers tested as 'trials'."
                    : "";
            throw new InputException(
                $"{frame.Source}, {frame.RowsWhere(i => FaultOf(i) == fault)}: for {_formula.Response}, {fault}. Correct those rows, "
                    + $"or leave them empty.{more}"
            );
        }

        return data;
    }

    public double Size(Frame frame, int place) => SizeColumn is null ? Distribution.UsualSize : frame.Numbers[SizeColumn][place];

    public int Side(Frame frame, int place) => IsCensored ? (int)frame.Numbers[SideColumn][place] : 0;

    private static int Flag(Table table, int row, int column) =>
        (table.TryNumber(row, column) is double code and not double.NaN ? $"{code}" : table.Text(row, column)?.ToLowerInvariant()) switch
        {
            null or "=" => 0,
            string word when YesOrNo.Of(word) == false => 0,
            string word when YesOrNo.Of(word) == true || Below.Contains(word) => -1,
            string word when Above.Contains(word) => 1,
            string word => throw new InputException(
                $"{table.Locate(row)}: the flag '{word}' is not known. Write 0 for a measured value, 1 or below for one "
                    + "under its limit, and above for one over it."
            ),
        };

    private Dictionary<int, int> CensoredCells(PlaceTable table) =>
        !IsLinked && _formula.Subject is Column bare && table.Table.Find(bare.Name) is int column
            ? table.Measurements.KeepCensored(column)
            : [];
}
