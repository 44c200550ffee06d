using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>One function of one study, with its envelopes and tests. It does not keep the simulations.</summary>
internal sealed class TestedCurve
{
    /// <param name="curves">The observed one first.</param>
    /// <param name="theoryIsMean">Whether the theory is the curve's expectation under the null model.</param>
    public TestedCurve(IReadOnlyList<double[]> curves, double[] theory, Radii radii, bool theoryIsMean, int rank, double alpha)
    {
        var envelope = new Envelope(curves, theoryIsMean ? theory : null);
        (Radii, Alpha, Observed, Theory, Mean) = (radii, alpha, envelope.Observed, theory, envelope.Mean);
        Variance = [.. Observed.Select((_, step) => envelope.Simulated(step).Variance())];
        (Pointwise, Dclf, Mad, Erl) = (
            envelope.Pointwise(rank),
            envelope.Dclf(radii.Step),
            envelope.Mad(alpha),
            envelope.ExtremeRankLength(alpha)
        );
    }

    public required Study Study { get; init; }

    public required SummaryFunction Function { get; init; }

    /// <summary>As the job spells it.</summary>
    public required string Name { get; init; }

    public IndexResult? Index { get; init; }

    public Radii Radii { get; }

    public double Alpha { get; }

    public double[] Observed { get; }

    public double[] Theory { get; }

    public double[] Mean { get; }

    public double[] Variance { get; }

    public Interval[] Pointwise { get; }

    public TestResult Dclf { get; }

    public GlobalTest Mad { get; }

    public GlobalTest Erl { get; }

    public IEnumerable<(string Name, TestResult Result)> Tests => [("dclf", Dclf), ("mad", Mad.Result), ("erl", Erl.Result)];

    /// <summary>Writes functions.csv.</summary>
    /// <param name="headers">Of the studies' labels.</param>
    public static void Write(ResultFolder results, string[] headers, IEnumerable<TestedCurve> curves)
    {
        using CsvWriter csv = results.Csv(
            "functions.csv",
            [
                .. headers,
                "function",
                "step",
                "r",
                "observed",
                "theory",
                "mean",
                "lower",
                "upper",
                "global_lower",
                "global_upper",
                "mad_lower",
                "mad_upper",
                "variance",
            ]
        );
        foreach (TestedCurve curve in curves)
        {
            for (int step = 0; step < curve.Radii.Count; step++)
            {
                (Interval pointwise, Interval global, Interval mad) = (curve.Pointwise[step], curve.Erl.Band[step], curve.Mad.Band[step]);
                csv.Write(
                    curve.Study.Row(
                        curve.Name,
                        step,
                        curve.Radii[step],
                        curve.Observed[step],
                        curve.Theory[step],
                        curve.Mean[step],
                        pointwise.Low,
                        pointwise.High,
                        global.Low,
                        global.High,
                        mad.Low,
                        mad.High,
                        curve.Variance[step]
                    )
                );
            }
        }
    }
}
