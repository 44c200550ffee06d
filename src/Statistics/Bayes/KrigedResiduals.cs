using System.Buffers;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>
/// For each target and draw of one response, the kriged residual cᵀK⁻¹(y − Xβ) and the share of variance left, 1 − cᵀK⁻¹c.
/// </summary>
/// <remarks>
/// Both are computed in double precision and kept in single, which halves a tile's memory; that rounds them by at most 6e-8
/// of their size. Consecutive draws with one correlation share their solves.
/// </remarks>
internal sealed class KrigedResiduals : IDisposable
{
    public const int BytesPerDraw = 2 * sizeof(float);

    private const int Width = CorrelationSystem.PanelWidth;

    /// <summary>A row for each target, with a pair for each draw.</summary>
    private readonly float[] _pairs;
    private readonly int _targets;
    private readonly int _stride;

    public KrigedResiduals(FittedModel fit, Site[] targets, CancellationToken cancellation)
    {
        // An odd number of cache lines, so that the rows do not compete for one set of the cache.
        _stride = Simd.Pad(2 * fit.Draws.Count, 32) + 16;
        _targets = targets.Length;
        _pairs = ArrayPool<float>.Shared.Rent(_targets * _stride);
        if (fit.Model.Neighbours > 0)
        {
            NearbyKriging.AtTargets(
                fit,
                targets,
                (target, draw, residual, share) => Keep(target * _stride + 2 * draw, residual, share),
                cancellation
            );
        }
        else
        {
            Krige(fit, fit.Model.System([fit.Model.Response, .. fit.Model.Design], targets), cancellation);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Read(int target, Span<double> residuals, Span<double> shares)
    {
        ReadOnlySpan<float> pairs = _pairs.AsSpan(target * _stride, _stride);
        for (int draw = 0; draw < residuals.Length; draw++)
        {
            residuals[draw] = pairs[2 * draw];
            shares[draw] = pairs[2 * draw + 1];
        }
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(_pairs);

    [MethodImpl(Simd.Inline)]
    private void Keep(int at, double residual, double share)
    {
        _pairs[at] = (float)residual;
        _pairs[at + 1] = (float)share;
    }

    [MethodImpl(Simd.Hot)]
    private void Krige(FittedModel fit, CorrelationSystem system, CancellationToken cancellation)
    {
        int padded = Simd.Pad(_targets, Width);
        int rows = 1 + fit.Draws.Coefficients;
        double[] forms = new double[padded];
        double[] projections = new double[rows * padded];
        double[] residuals = new double[padded];
        for (int draw = 0, count = fit.Draws.Count; draw < count; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (fit.Advance(system, draw))
            {
                for (int first = 0; first < padded; first += Width)
                {
                    ReadOnlySpan<double> solved = system.SolveTargets(first / Width, forms.AsSpan(first));
                    for (int row = 0; row < rows; row++)
                    {
                        solved.Slice(row * Width, Width).CopyTo(projections.AsSpan(row * padded + first, Width));
                    }
                }
            }

            // The projections are −yᵀK⁻¹c, and then −xᵀK⁻¹c for each column of the design.
            Array.Clear(residuals);
            ReadOnlySpan<double> beta = fit.Draws.Beta(draw);
            for (int row = 0; row < rows; row++)
            {
                Vectors.AddScaled(residuals, row == 0 ? -1 : beta[row - 1], projections.AsSpan(row * padded));
            }

            for (int target = 0, at = 2 * draw; target < _targets; target++, at += _stride)
            {
                Keep(at, residuals[target], double.MaxNative(1 - forms[target], 0));
            }
        }
    }
}
