using System.Buffers;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>One draw's normal distributions at some targets. The variances are shares of ξ², and hold the nugget.</summary>
internal sealed record DrawPredictive(double[] Means, double[] Shares, double[] EffectMeans, double[] EffectShares)
{
    public static DrawPredictive Allocate(int targets) =>
        new(new double[targets], new double[targets], new double[targets], new double[targets]);
}

/// <summary>The predictive of one response's own part, which is all but the earlier responses, for each target and draw.</summary>
/// <remarks>
/// Means and variances are computed in double precision and kept in single, which halves a tile's memory. A mean is kept as its
/// difference from the first draw's, so both are rounded by at most 6e-8 of their spread.
/// </remarks>
internal sealed class PartPredictive : IDisposable
{
    public const int BytesPerDraw = 2 * sizeof(float);

    private readonly Draws _draws;
    private readonly double[] _weights;
    private readonly double[] _xi2;

    /// <summary>A row for each target, with a pair for each draw.</summary>
    private readonly float[] _pairs;
    private readonly int _stride;
    private readonly double[] _firstMeans;

    /// <summary>The first two moments of the spatial effect, over the draws.</summary>
    private readonly double[] _effectMeans;
    private readonly double[] _effectSquares;

    /// <param name="covariates">The columns of the design at the targets, without the earlier responses.</param>
    /// <param name="watch">Sees each draw's predictive as it is made.</param>
    public PartPredictive(
        FittedModel fit,
        double[] weights,
        Site[] targets,
        double[][] covariates,
        Action<int, DrawPredictive>? watch,
        CancellationToken cancellation
    )
    {
        _draws = fit.Draws;
        _weights = weights;
        _xi2 = fit.Draws.Series(fit.Draws.Xi2);

        // An odd number of cache lines, so that the rows do not compete for one set of the cache.
        _stride = Simd.Pad(2 * fit.Draws.Count, 32) + 16;
        _pairs = ArrayPool<float>.Shared.Rent(targets.Length * _stride);
        _firstMeans = new double[targets.Length];
        _effectMeans = new double[targets.Length];
        _effectSquares = new double[targets.Length];
        if (fit.Fields is not null)
        {
            FieldKriging.AtTargets(fit, targets, covariates, Keep + watch, cancellation);
        }
        else if (fit.Model.Neighbours > 0)
        {
            NearbyKriging.AtTargets(fit, targets, covariates, Keep + watch, cancellation);
        }
        else
        {
            new UniversalKriging(fit, targets, covariates).Run(Keep + watch, cancellation);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Read(int target, Span<double> means, Span<double> variances)
    {
        ReadOnlySpan<float> pairs = _pairs.AsSpan(target * _stride, _stride);
        double first = _firstMeans[target];
        for (int draw = 0; draw < means.Length; draw++)
        {
            means[draw] = first + pairs[2 * draw];
            variances[draw] = _xi2[draw] * pairs[2 * draw + 1];
        }
    }

    /// <summary>The posterior mean and standard deviation of the spatial effect, which has no nugget.</summary>
    public (double Mean, double Sd) SpatialEffect(int target) =>
        (_effectMeans[target], Math.Sqrt(Math.Max(0, _effectSquares[target] - _effectMeans[target] * _effectMeans[target])));

    public void Dispose() => ArrayPool<float>.Shared.Return(_pairs);

    [MethodImpl(Simd.Hot)]
    private void Keep(int draw, DrawPredictive predictive)
    {
        (double[] means, double[] shares, double[] effects, double[] effectShares) = predictive;
        if (draw == 0)
        {
            means.AsSpan(0, _firstMeans.Length).CopyTo(_firstMeans);
        }

        double weight = _weights[draw];
        double xi2 = _xi2[draw];
        double kappa = _draws.Correlation(draw).Kappa;
        for (int target = 0, at = 2 * draw; target < _firstMeans.Length; target++, at += _stride)
        {
            _pairs[at] = (float)(means[target] - _firstMeans[target]);
            _pairs[at + 1] = (float)double.MaxNative(shares[target], 0);
            _effectMeans[target] += weight * effects[target];
            _effectSquares[target] += weight * (effects[target] * effects[target] + xi2 * (effectShares[target] - kappa));
        }
    }
}
