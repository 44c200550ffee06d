using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Vecchia;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Brings the data into a free field Z, by adding the kriged misfit z − Z to it.</summary>
/// <remarks>
/// The sum is the kriging estimate plus a simulated kriging error. With an unknown trend that error includes the trend's, and
/// any constant in an unbounded field cancels.
/// </remarks>
internal interface IConditioning
{
    double Jitter { get; }

    /// <param name="misfits">A panel with a row for each entry.</param>
    /// <param name="fields">For each response, a panel with a row for each target.</param>
    void Apply(ReadOnlySpan<double> misfits, double[][] fields, RandomStream random, CancellationToken cancellation);

    /// <summary>Does the algebra of the observations once, for any targets.</summary>
    /// <inheritdoc cref="FieldSimulator(Observations, CovarianceModel, Neighbourhood?, KrigingTargets, bool)"/>
    static Func<KrigingTargets, IConditioning> Prepare(
        ObservationStack stack,
        CovarianceModel model,
        Neighbourhood? neighbourhood,
        bool conditional
    )
    {
        var covariance = new CovarianceFunction(model, stack.Bounds);
        if (neighbourhood is { IsVecchia: true, Count: int count })
        {
            double[]? deviations = conditional ? null : [.. stack.Parts[0].Deviations.Select(value => value / covariance.Scales[0])];
            var vecchia = new VecchiaKriging(stack.Source, model, count);
            return targets => new VecchiaConditioning(vecchia, targets, deviations);
        }

        if (!conditional)
        {
            KrigingSystem? trend = stack.TrendColumns > 0 ? new(stack, covariance) : null;
            return targets => new TrendConditioning(stack, trend, targets);
        }

        if (neighbourhood is { } local)
        {
            var kriging = new LocalKriging(stack, covariance, local);
            return targets =>
                new LocalConditioning(new(targets, (places, sink) => kriging.Weigh(targets.Subset(places), null, sink, default)), targets);
        }

        var system = new KrigingSystem(stack, covariance);
        return targets => new GlobalConditioning(stack, system, targets);
    }
}

/// <summary>Dual kriging: one solve for each batch, and then a weighted sum of covariances at each target.</summary>
internal sealed class GlobalConditioning(ObservationStack stack, KrigingSystem system, KrigingTargets targets) : IConditioning
{
    public double Jitter => system.Jitter;

    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> misfits, double[][] fields, RandomStream random, CancellationToken cancellation)
    {
        Span<double> dual = new AlignedBuffer(system.Factor.BorderedRows * Width).Span;
        Span<double> column = system.NewColumn().Span;
        Span<double> t = new double[stack.TrendColumns];
        misfits.CopyTo(dual);

        // This leaves the negated coefficients of Q in the border.
        system.Factor.Solve(dual, new double[Width]);
        Span<double> coefficients = dual.Slice(system.Factor.Rows * Width, t.Length * Width);

        // The dual weights are L⁻ᵀ(I − QQᵀ)L⁻¹ times the misfits.
        for (int i = 0; i < stack.Count; i++)
        {
            for (int j = 0; j < t.Length; j++)
            {
                t[j] = system.Trend.Columns[j][i];
            }

            PanelRows.AddCombination(t, coefficients, dual[(i * Width)..]);
        }

        system.Factor.SolveTransposed(dual);
        foreach (ref double coefficient in coefficients)
        {
            coefficient = -coefficient;
        }

        for (int a = 0; a < fields.Length; a++)
        {
            for (int target = 0; target < targets.Count; target++)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> row = fields[a].AsSpan(target * Width, Width);
                stack.TrendAt(targets, target, a, t);
                system.Trend.Express(t);
                PanelRows.AddCombination(t, coefficients, row);
                PanelRows.AddCombination(system.Covariances(targets, target, a, column), dual, row);
            }
        }
    }
}

/// <summary>Kriges the misfit from each target's neighbours, with weights that every batch shares.</summary>
internal sealed class LocalConditioning(WeightTable weights, KrigingTargets targets) : IConditioning
{
    public double Jitter => weights.Prepare(default);

    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> misfits, double[][] fields, RandomStream random, CancellationToken cancellation)
    {
        weights.Prepare(cancellation);
        for (int a = 0; a < fields.Length; a++)
        {
            for (int target = 0; target < targets.Count; target++)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> row = fields[a].AsSpan(target * Width, Width);
                weights.AddEstimate(target, a, misfits, row);
                if (!weights.HasNeighbours(target) || double.IsNaN(weights.Sd(target, a)))
                {
                    row.Fill(double.NaN);
                }
            }
        }
    }
}

/// <summary>For unconditional fields: adds only a trend, drawn about its generalised least-squares estimate.</summary>
/// <param name="system">Null where the means are known.</param>
internal sealed class TrendConditioning(ObservationStack stack, KrigingSystem? system, KrigingTargets targets) : IConditioning
{
    public double Jitter => system?.Jitter ?? 0;

    public void Apply(ReadOnlySpan<double> misfits, double[][] fields, RandomStream random, CancellationToken cancellation)
    {
        if (system?.Trend is not { } trend)
        {
            return;
        }

        double[] coefficients =
        [
            .. trend.Coefficients.SelectMany(estimate => Enumerable.Range(0, Width).Select(_ => estimate + random.Normal())),
        ];
        double[] t = new double[stack.TrendColumns];
        for (int a = 0; a < fields.Length; a++)
        {
            for (int target = 0; target < targets.Count; target++)
            {
                stack.TrendAt(targets, target, a, t);
                trend.Express(t);
                PanelRows.AddCombination(t, coefficients, fields[a].AsSpan(target * Width));
            }
        }
    }
}
