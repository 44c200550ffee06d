using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Computes expressions at some places. A missing value gives a missing result.</summary>
/// <param name="data">The rows that fix the mean and standard deviation of scale(), as R's predict keeps those of the fit.</param>
/// <param name="coordinates">Whether x and y are the working coordinates, as they are on the right of a formula.</param>
internal sealed class Evaluator(Frame data, bool coordinates)
{
    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        [""] = a => a,
        ["I"] = a => a,
        ["as.numeric"] = a => a,
        ["factor"] = a => a,
        ["-"] = a => -a,
        ["!"] = a => Truth(a == 0),
        ["log"] = Math.Log,
        ["log1p"] = double.LogP1,
        ["log10"] = Math.Log10,
        ["log2"] = Math.Log2,
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["atan"] = Math.Atan,
        ["floor"] = Math.Floor,
        ["ceiling"] = Math.Ceiling,
        ["round"] = Math.Round,
    };

    private static readonly Dictionary<string, Func<double, double, double>> Binary = new()
    {
        ["+"] = (a, b) => a + b,
        ["-"] = (a, b) => a - b,
        ["*"] = (a, b) => a * b,
        ["/"] = (a, b) => a / b,
        ["^"] = Math.Pow,
        ["<"] = (a, b) => Truth(a < b),
        ["<="] = (a, b) => Truth(a <= b),
        [">"] = (a, b) => Truth(a > b),
        [">="] = (a, b) => Truth(a >= b),
        ["=="] = (a, b) => Truth(a == b),
        ["!="] = (a, b) => Truth(a != b),
        ["&"] = (a, b) => Truth(a != 0 && b != 0),
        ["|"] = (a, b) => Truth(a != 0 || b != 0),
        ["log"] = (a, radix) => Math.Log(a) / Math.Log(radix),
        ["boxcox"] = (a, lambda) => lambda == 0 ? Math.Log(a) : (Math.Pow(a, lambda) - 1) / lambda,
        ["pmin"] = Math.Min,
        ["pmax"] = Math.Max,
        ["%%"] = (a, b) => a - b * Math.Floor(a / b),
        ["%/%"] = (a, b) => Math.Floor(a / b),
        ["round"] = (a, digits) => Math.Round(a * Math.Pow(10, digits)) / Math.Pow(10, digits),
    };

    /// <summary>Each is taken over the data, and keeps that value at the targets.</summary>
    private static readonly Dictionary<string, Func<double[], double>> Summaries = new()
    {
        ["mean"] = values => values.Mean(),
        ["median"] = values => values.Median(),
        ["sd"] = values => values.StandardDeviation(),
        ["min"] = values => values.Minimum(),
        ["max"] = values => values.Maximum(),
    };

    /// <summary>One place, at which an expression without columns has its value.</summary>
    private static readonly Frame Anywhere = new(
        "",
        [0],
        [default],
        new Dictionary<string, double[]>(),
        new Dictionary<string, string?[]>()
    );

    /// <summary>The names that a formula may call.</summary>
    public static IReadOnlyList<string> Functions { get; } =
    [.. Unary.Keys.Union(Binary.Keys).Where(name => name.Length > 0 && char.IsLetter(name[0])), "scale", "ifelse", .. Summaries.Keys];

    public static bool IsSummary(string function) => Summaries.ContainsKey(function);

    public static bool Takes(string function, int arguments) =>
        arguments switch
        {
            1 => function == "scale" || IsSummary(function) || Unary.ContainsKey(function),
            2 => Binary.ContainsKey(function),
            _ => (function, arguments) == ("ifelse", 3),
        };

    /// <summary>Null unless the expression is a finite number whatever the data.</summary>
    public static double? ConstantValue(Expression expression) =>
        !expression.Variables(null).Any()
        && new Evaluator(Anywhere, false).Unchecked(expression)(Anywhere)[0] is var value
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>The expression as a function of places. That function refuses a place whose values give no finite result.</summary>
    public Func<Frame, double[]> Bind(Expression expression)
    {
        Func<Frame, double[]> evaluate = Unchecked(expression);
        return expression is Column ? evaluate : frame => Checked(expression, frame, evaluate(frame));
    }

    private static double Truth(bool holds) => holds ? 1 : 0;

    private static string Complaint(Expression expression) =>
        expression switch
        {
            Call { Function: "log" or "log10" or "log2", Arguments: [Column column] } =>
                $"{expression} needs values above zero. Correct them, or use another term, such as log({column} + 1).",
            Call { Function: "sqrt", Arguments: [Column] } =>
                $"{expression} needs values of zero or more. Correct them, or use the column as it is.",
            _ => $"{expression} has no finite value there. Look for a division by zero, or a logarithm or root of too small a number.",
        };

    private double[] Checked(Expression expression, Frame frame, double[] values)
    {
        if (Array.TrueForAll(values, double.IsFinite))
        {
            return values;
        }

        bool IsMissing(Variable variable, int place) =>
            variable.Function == "factor"
                ? frame.Levels[variable.Column][place] is null
                : double.IsNaN(Numbers(variable.Column, frame, place));
        Variable[] variables = [.. expression.Variables(null)];
        return frame.RowsWhere(place => !double.IsFinite(values[place]) && !variables.Any(one => IsMissing(one, place))) is { } rows
            ? throw new InputException($"{frame.Source}, {rows}: {Complaint(expression)}")
            : values;
    }

    private double Numbers(string column, Frame frame, int place) =>
        (coordinates, column) switch
        {
            (true, "x") => frame.Sites[place].X,
            (true, "y") => frame.Sites[place].Y,
            _ => frame.Numbers[column][place],
        };

    private Func<Frame, double[]> Unchecked(Expression expression) =>
        expression switch
        {
            Constant constant => frame => [.. Enumerable.Repeat(constant.Value, frame.Count)],
            Column { Name: "x" } when coordinates => frame => Array.ConvertAll(frame.Sites, (Site site) => site.X),
            Column { Name: "y" } when coordinates => frame => Array.ConvertAll(frame.Sites, (Site site) => site.Y),
            Column column => frame => frame.Numbers[column.Name],
            LevelTest test => Test(test),
            Call call => Apply(call.Function, [.. call.Arguments.Select(Unchecked)]),
            _ => throw new ArgumentOutOfRangeException(nameof(expression)),
        };

    /// <summary>A level that no row has is refused if nothing else is matched, or if it is near one that the test leaves out.</summary>
    private Func<Frame, double[]> Test(LevelTest test)
    {
        string[] present = [.. data.Levels[test.Column].OfType<string>().Distinct()];
        string[] wanted = [.. test.Levels.Select(level => UnicodeText.Compose(level))];
        string[] others = [.. present.Except(wanted)];
        foreach (string level in wanted.Except(present).Where(level => !double.TryParse(level, null, out _)))
        {
            string hint = Spelling.Suggest(level, others, "levels");
            if (others.Length == present.Length || hint.StartsWith("Did you mean", StringComparison.Ordinal))
            {
                throw new InputException($"{data.Source}: in {test}, no row has the level '{level}'. {hint}");
            }
        }

        double Holds(string? level) => level is null ? double.NaN : Truth(wanted.Contains(level) == (test.Operator != "!="));
        return frame => Array.ConvertAll(frame.Levels[test.Column], Holds);
    }

    private Func<Frame, double[]> Apply(string function, Func<Frame, double[]>[] arguments)
    {
        if (Summaries.TryGetValue(function, out Func<double[], double>? summarise))
        {
            double summary = summarise([.. arguments[0](data).Where(double.IsFinite)]);
            return frame => [.. Enumerable.Repeat(summary, frame.Count)];
        }

        if (arguments is [var test, var yes, var no])
        {
            static double Choose((double Test, double Yes, double No) at) =>
                double.IsNaN(at.Test) ? at.Test
                : at.Test != 0 ? at.Yes
                : at.No;
            return frame => [.. test(frame).Zip(yes(frame), no(frame)).Select(Choose)];
        }

        if (arguments is [var first, var second])
        {
            Func<double, double, double> binary = Binary[function];
            return frame => [.. first(frame).Zip(second(frame), (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : binary(a, b))];
        }

        Func<double, double> unary = function == "scale" ? Standardiser(arguments[0](data)) : Unary[function];
        return frame => Array.ConvertAll(arguments[0](frame), a => double.IsNaN(a) ? a : unary(a));
    }

    /// <summary>(a − mean) / sd, with n − 1 in the variance. A constant is only centred, and is then refused as a constant term.</summary>
    private static Func<double, double> Standardiser(double[] values)
    {
        (double mean, double sd) = values.Where(double.IsFinite).MeanStandardDeviation();
        return a => (a - mean) / (sd > 0 ? sd : 1);
    }
}
