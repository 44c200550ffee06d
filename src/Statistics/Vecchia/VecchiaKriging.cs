using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Nearly global kriging of one response from very many observations.</summary>
/// <remarks>
/// The trend is estimated once, by generalised least squares under the approximation. Each target kriges the residuals from its
/// <see cref="Surroundings"/>. No target depends on another, so tiles need no order. With weights λ and a target's row x of the design,
/// the estimate is xᵀβ + λᵀ(y − Xβ). Its variance is that of simple kriging plus gᵀ(XᵀR⁻¹X)⁻¹g, where g = x − Xᵀλ.
/// </remarks>
internal sealed class VecchiaKriging : IKriging
{
    private readonly Observations _source;
    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;
    private readonly Surroundings _surroundings;
    private readonly double[] _coefficients;
    private readonly double[] _residuals;
    private readonly LocalEvidence? _evidence;
    private readonly Adaptation _adaptation;

    /// <param name="adapts">Whether to use an <see cref="Adaptation"/>. The targets must then be points.</param>
    public VecchiaKriging(Observations observations, CovarianceModel model, int neighbours, bool adapts = false)
    {
        var sets = new ConditioningSets(observations, neighbours);
        ObservedResponse response = observations.Responses[0];
        _source = observations;
        Design = response.Design;

        // The trend is global, so the local systems are those of simple kriging.
        _stack = new(observations with { Responses = [response with { Design = [] }] });
        _covariance = new CovarianceFunction(model, _stack.Bounds);
        double spacing = _stack.Bounds.Diagonal / Math.Sqrt(_stack.Count);
        _surroundings = new Surroundings(
            observations.Sites,
            sets.Order,
            neighbours,
            Nearness(model, spacing),
            model.SpeedAmong(observations.Sites)
        );
        Trend = new VecchiaTrend(sets, Design, _covariance);
        _residuals = [.. _stack.Parts[0].Deviations];
        _coefficients = Trend.Coefficients(_residuals);
        for (int k = 0; k < Design.Length; k++)
        {
            Vectors.AddScaled(_residuals, -_coefficients[k], Design[k]);
        }

        if (adapts)
        {
            var evidence = new LocalEvidence(sets, _residuals, _covariance);
            _adaptation = Adaptation.Learn(evidence, sets, _surroundings);
            _evidence = _adaptation == default ? null : evidence;
        }
    }

    public double[][] Design { get; }

    public VecchiaTrend Trend { get; }

    public Estimates Predict(KrigingTargets targets, CancellationToken cancellation) => Predict(targets, null, cancellation);

    /// <remarks>The trend keeps the row that is left out, which is one among very many.</remarks>
    public Estimates LeaveOneOut(int[] rows, CancellationToken cancellation) => Predict(_source.AsTargets(rows), rows, cancellation);

    /// <summary>Gives the sink each target's weights for the residuals, in order.</summary>
    /// <param name="own">For each target, a row that it may not use.</param>
    /// <returns>The greatest jitter that was needed.</returns>
    [MethodImpl(Simd.Hot)]
    public double Weigh(KrigingTargets targets, int[]? own, LocalKriging.WeightSink sink, CancellationToken cancellation)
    {
        Surroundings.Search search = _surroundings.NewSearch();
        var batch = new NeighbourBatch(_stack, _covariance, _surroundings.Most)
        {
            Stretches = _evidence is null ? null : new Metric[LaneSystems.Lanes],
        };
        double[] factors = new double[LaneSystems.Lanes];
        double[] priors = targets.PriorVariances(_covariance, 0);

        // The lanes of a batch share a support.
        int step = targets.Supports.Length == 1 ? LaneSystems.Lanes : 1;
        for (int first = 0; first < targets.Count; first += step)
        {
            cancellation.ThrowIfCancellationRequested();
            int used = Math.Min(step, targets.Count - first);
            for (int target = first; target < first + used; target++)
            {
                int lane = target - first;
                Site site = targets.Sites[target];
                int unseen = own?[target] ?? -1;
                ReadOnlySpan<int> rows = search(site, unseen);
                batch.Set(lane, 0, rows);
                factors[lane] = 1;
                if (_evidence?.At(site, rows, unseen) is { } departure)
                {
                    factors[lane] = _adaptation.Factor(departure.Variance);
                    batch.Stretches![lane] = _adaptation.Stretch(departure);
                }
            }

            batch.Solve(targets, first, used);
            for (int target = first; target < first + used; target++)
            {
                KrigingWeights solution = batch.Weights(target - first, 0, priors[priors.Length == 1 ? 0 : target]);
                sink(target, 0, new(solution.Entries, solution.Weights, factors[target - first] * solution.Variance));
            }
        }

        return batch.GreatestJitter;
    }

    /// <summary>The anisotropy of the structure that rules among neighbours. A zonal one would put no limit along its axis.</summary>
    private static Metric Nearness(CovarianceModel model, double spacing)
    {
        Structure? main = model
            .Structures.Where(structure => !structure.Family.IsNoise)
            .MaxBy(structure => structure.Sill[0, 0] * structure.UnitSemivariance(new(spacing, spacing)));
        return main is { Ratio: > 0 and < 1 } ? main.Anisotropy : Metric.Plain;
    }

    private Estimates Predict(KrigingTargets targets, int[]? own, CancellationToken cancellation)
    {
        var estimates = new Estimates(1, targets.Count) { Adaptation = _adaptation };
        double[] gap = new double[Design.Length];

        [MethodImpl(Simd.Hot)]
        void Estimate(int target, int response, KrigingWeights solution)
        {
            double mean = _stack.Parts[0].Mean + solution.Apply(_residuals);
            for (int k = 0; k < gap.Length; k++)
            {
                mean += _coefficients[k] * targets.Design[0][k][target];
                gap[k] = targets.Design[0][k][target] - solution.Apply(Design[k]);
            }

            Trend.Whiten(gap);
            estimates.Set(response, target, mean, solution.Variance + Vectors.Dot(gap, gap), _covariance.Scales[0]);
        }

        estimates.Jitter = Weigh(targets, own, Estimate, cancellation);
        return estimates;
    }
}
