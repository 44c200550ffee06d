using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Formulas;

/// <summary>Splits the left side of a formula into what is mapped and a transform of it, which the results undo.</summary>
/// <remarks>log10(lead + 1) is a transform of lead, and log(a / b) one of the ratio. I(zinc &gt; 500) is no transform of zinc.</remarks>
internal sealed record LeftSide(Expression Subject, Transform Transform)
{
    private const double MaxPower = 5;

    public static LeftSide Of(Expression left) =>
        left switch
        {
            Call { Function: "" or "I" or "as.numeric", Arguments: [var inner] } => Of(inner),
            Call { Function: "log", Arguments: [var inner] } => Linear(inner).Then(scale => scale.Logarithm()),
            Call { Function: "log1p", Arguments: [var inner] } => Linear(inner).Then(scale => scale.Plus(1).Logarithm()),
            Call { Function: "log10", Arguments: [var inner] } => Logarithm(inner, 10),
            Call { Function: "log2", Arguments: [var inner] } => Logarithm(inner, 2),
            Call { Function: "sqrt", Arguments: [var inner] } => Linear(inner).Then(scale => scale.RaisedTo(0.5)),
            Call { Function: "boxcox", Arguments: [var inner, var lambda] } => BoxCox(inner, Evaluator.ConstantValue(lambda)),
            Call { Arguments: [var inner, var other] } call when Evaluator.ConstantValue(other) is double number => WithNumber(
                call,
                inner,
                number
            ),
            Call { Function: "+" or "*", Arguments: [var other, var inner] } call when Evaluator.ConstantValue(other) is double number =>
                WithNumber(call, inner, number),
            _ => Plain(left),
        };

    private static LeftSide Plain(Expression subject) => new(subject, Transform.Identity);

    /// <summary>A transform holds one power or logarithm, so what stands inside it must be linear in the subject.</summary>
    private static LeftSide Linear(Expression inner) => Of(inner) is { Transform.IsLinear: true } side ? side : Plain(inner);

    private static LeftSide Logarithm(Expression inner, double radix) =>
        Linear(inner).Then(scale => scale.Logarithm().Over(Math.Log(radix)));

    private static LeftSide BoxCox(Expression inner, double? lambda) =>
        lambda is >= -MaxPower and <= MaxPower
            ? Linear(inner).Then(scale => scale.BoxCoxed(lambda.Value))
            : throw new FormatException($"the left side may use boxcox(column, λ) with λ from {-MaxPower} to {MaxPower}.");

    private static LeftSide WithNumber(Call call, Expression inner, double number) =>
        (call.Function, number) switch
        {
            ("+", _) => Of(inner).Then(scale => scale.Plus(number)),
            ("-", _) => Of(inner).Then(scale => scale.Plus(-number)),
            ("*", > 0) => Of(inner).Then(scale => scale.Over(1 / number)),
            ("/", > 0) => Of(inner).Then(scale => scale.Over(number)),
            ("^", 1) => Of(inner),
            ("^", > 0 and <= MaxPower) => Linear(inner).Then(scale => scale.RaisedTo(number)),
            ("log", > 1) => Logarithm(inner, number),
            _ => Plain(call),
        };

    private LeftSide Then(Func<Transform, Transform> outer) => this with { Transform = outer(Transform) };
}
