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

    /// <summary>For each target, a pair for each draw.</summary>
    private readonly float[][] _pairs;

    public KrigedResiduals(FittedModel fit, Site[] targets, CancellationToken cancellation)
    {
        _pairs = [.. targets.Select(_ => Pool.Rent(2 * fit.Draws.Count))];
        Krige(fit, fit.Model.System([fit.Model.Response, .. fit.Model.Design], targets), cancellation);
    }

    private static ArrayPool<float> Pool { get; } = ArrayPool<float>.Create(1 << 24, 1 << 14);

    [MethodImpl(Simd.Hot)]
    public void Read(int target, Span<double> residuals, Span<double> shares)
    {
        float[] pairs = _pairs[target];
        for (int draw = 0; draw < residuals.Length; draw++)
        {
            (residuals[draw], shares[draw]) = (pairs[2 * draw], pairs[2 * draw + 1]);
        }
    }

    public void Dispose() => Array.ForEach(_pairs, pairs => Pool.Return(pairs));

    [MethodImpl(Simd.Hot)]
    private void Krige(FittedModel fit, CorrelationSystem system, CancellationToken cancellation)
    {
        int padded = Simd.Pad(_pairs.Length, Width),
            rows = 1 + fit.Draws.Coefficients;
        double[] forms = new double[padded],
            projections = new double[rows * padded],
            residuals = new double[padded];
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

            Array.Clear(residuals);
            ReadOnlySpan<double> beta = fit.Draws.Beta(draw);
            for (int row = 0; row < rows; row++)
            {
                Vectors.AddScaled(residuals, row == 0 ? -1 : beta[row - 1], projections.AsSpan(row * padded));
            }

            for (int target = 0; target < _pairs.Length; target++)
            {
                float[] pairs = _pairs[target];
                (pairs[2 * draw], pairs[2 * draw + 1]) = ((float)residuals[target], (float)double.MaxNative(1 - forms[target], 0));
            }
        }
    }
}
