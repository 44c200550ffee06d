using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>One response of a valid job, with its values and their least-squares residuals.</summary>
internal sealed class KrigedResponse : FormulaResponse
{
    private readonly Func<Frame, double[][]> _columns;

    public KrigedResponse(JobInputs inputs, string key, KrigedResponseSpec spec, Formula formula, Frame data)
        : base(
            inputs,
            key,
            formula,
            spec.Classes,
            data.Subset([.. Enumerable.Range(0, data.Count).Where(place => !double.IsNaN(data.Numbers[formula.Response][place]))])
        )
    {
        Spec =
            spec.Mean is null || (formula.Terms.Count == 0 && Math.Abs(spec.Mean.Value) < 1e60)
                ? spec
                : throw inputs.Error(
                    $"{key}.mean",
                    $"a known mean is a number on the scale of {formula.Left}, and goes with the formula '~ 1'. Remove the mean, or the terms."
                );
        var raw = new ObservedResponse(Values(data), Design.Columns(data), 0);
        ObservedResponse own = raw.Subset(raw.Rows());
        RequireEstimable(data.Source, own.Design, own.Values);

        _columns = DesignData.Columns(Design, Rows, Form);
        Observed = new(raw.Values, _columns(data), spec.Mean ?? own.Values.Average());
        (Count, Residuals) = (own.Values.Length, Observed.Residuals());
        Sd = Math.Sqrt(Residuals.Where(double.IsFinite).Sum(residual => residual * residual) / (Count - Observed.Design.Length));
    }

    public KrigedResponseSpec Spec { get; }

    public ObservedResponse Observed { get; }

    /// <summary>The rows in which it is observed.</summary>
    public int Count { get; }

    /// <summary>One for each row; NaN where it is missing.</summary>
    public double[] Residuals { get; }

    /// <summary>Of the residuals.</summary>
    public double Sd { get; }

    public DesignData DesignData => Describe(Spec.Formula, Form);

    private DesignForm Form => Spec.Mean is null ? DesignForm.Orthonormal : DesignForm.None;

    /// <summary>The response on a scale of an average, as the left side of a formula.</summary>
    public string On(PowerScale scale)
    {
        string shifted = scale.Offset == 0 ? Formula.Left : FormattableString.Invariant($"{Formula.Left} + {scale.Offset}");
        return scale.Power switch
        {
            1 => Formula.Left,
            0 => $"log({shifted})",
            0.5 => $"sqrt({shifted})",
            double power => FormattableString.Invariant($"{(scale.Offset == 0 ? shifted : $"({shifted})")}^{power}"),
        };
    }

    /// <summary>The columns of the unknown trend at some places.</summary>
    public double[][] Columns(Frame frame) => _columns(frame);
}
