using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>
/// The functions of all pairs of events: Ripley's K and the pair correlation, also between two types and with a varying
/// intensity.
/// </summary>
/// <remarks>
/// Each is Σ w / (λ_i λ_j) over ordered pairs, over the area (Baddeley, Møller and Waagepetersen 2000). Without intensities, λ_i λ_j
/// is n (n − 1) / area², or n_from n_to / area². The border method takes only the centres at least r from the boundary, and divides by
/// their Σ 1 / λ_i. Where <c>to</c> is the very object <c>from</c>, an event is not its own neighbour.
/// </remarks>
internal static class PairFunctions
{
    /// <summary>Adds one event's neighbours to the sums at the steps up to <paramref name="last"/>.</summary>
    private delegate void Accumulate(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last, double[] sums);

    public static double[] K(EdgeCorrection correction, Radii radii, Events from, Events to, CancellationToken cancellation)
    {
        double perStep = 1 / radii.Step;
        double[] own = new double[Simd.Pad(radii.Count + 1)];
        return Estimate(
            correction,
            radii,
            from,
            to,
            0,
            (squares, weights, scale, last, sums) => AddSteps(squares, weights, perStep, scale, last, own, sums),
            cancellation
        );
    }

    /// <summary>With Epanechnikov's kernel, and the divisor 2πr. It has no value at zero.</summary>
    public static double[] PairCorrelation(
        EdgeCorrection correction,
        Radii radii,
        double halfWidth,
        Events from,
        Events to,
        CancellationToken cancellation
    )
    {
        double[] sums = Estimate(
            correction,
            radii,
            from,
            to,
            halfWidth,
            (squares, weights, scale, last, sums) => AddBumps(squares, weights, radii.Step, halfWidth, scale, last, sums),
            cancellation
        );
        return [.. sums.Select((sum, step) => step == 0 ? double.NaN : sum * 0.75 / halfWidth / (Math.Tau * radii[step]))];
    }

    /// <summary>Stoyan's rule for the half-width of the pair correlation's kernel.</summary>
    public static double StoyanHalfWidth(double intensity) => 0.15 / Math.Sqrt(intensity);

    [MethodImpl(Simd.Hot)]
    private static double[] Estimate(
        EdgeCorrection correction,
        Radii radii,
        Events from,
        Events to,
        double margin,
        Accumulate add,
        CancellationToken cancellation
    )
    {
        bool same = ReferenceEquals(from, to),
            border = correction.Kind == Correction.Border;
        double area = correction.Window.Area,
            reach = radii.Max + margin;
        var pairs = new WeightedPairs(correction, to, reach);
        double[] sums = new double[Simd.Pad(radii.Count)],
            centres = new double[radii.Count];
        foreach (int i in (same ? pairs.Index : new EventIndex(from.Sites, correction.Window.Bounds, reach)).Order)
        {
            cancellation.ThrowIfCancellationRequested();
            Site centre = from.Sites[i];
            int last = border ? radii.LastWithin(correction.Window.Distance(centre, reach) - margin) : radii.Steps;
            if (last >= 0)
            {
                double scale = from.Intensity is null ? 1 : 1 / from.Intensity[i];
                centres[last] += scale;
                add(
                    pairs.Around(centre, radii[last] + margin, same ? i : -1, out ReadOnlySpan<double> weights),
                    weights,
                    scale,
                    last,
                    sums
                );
            }
        }

        double others = Math.Max(1, to.Sites.Length - (same && !border ? 1 : 0)),
            inner = 0;
        double[] values = new double[radii.Count];
        for (int step = radii.Steps; step >= 0; step--)
        {
            inner += centres[step];
            values[step] =
                sums[step]
                * (to.Intensity is null ? area / others : 1)
                / (
                    border ? inner
                    : from.Intensity is null ? Math.Max(1, inner)
                    : area
                );
        }

        return values;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddSteps(
        Span<double> squares,
        ReadOnlySpan<double> weights,
        double perStep,
        double scale,
        int last,
        double[] own,
        double[] sums
    )
    {
        Vectors.ScaledRoots(squares, perStep);
        if (weights.IsEmpty)
        {
            foreach (double steps in squares)
            {
                own[Radii.FirstFrom(steps)]++;
            }
        }

        for (int j = 0; j < weights.Length; j++)
        {
            own[Radii.FirstFrom(squares[j])] += weights[j];
        }

        double within = 0;
        for (int step = 0; step <= last; step++)
        {
            sums[step] += scale * (within += own[step]);
            own[step] = 0;
        }

        own[last + 1] = 0;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddBumps(
        Span<double> squares,
        ReadOnlySpan<double> weights,
        double step,
        double halfWidth,
        double scale,
        int last,
        double[] sums
    )
    {
        Vectors.ScaledRoots(squares, 1 / step);
        double spread = halfWidth / step,
            narrowing = 1 / (spread * spread);
        for (int j = 0; j < squares.Length; j++)
        {
            double at = squares[j],
                weight = weights.IsEmpty ? scale : scale * weights[j];
            for (int k = (int)Math.Max(0, at - spread + 1), end = (int)Math.Min(last, at + spread); k <= end; k++)
            {
                sums[k] += weight * (1 - (k - at) * (k - at) * narrowing);
            }
        }
    }
}
