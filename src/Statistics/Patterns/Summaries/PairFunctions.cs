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
    /// <summary>Sums the neighbours of one event after another, at the steps up to the last that counts for that event.</summary>
    private interface ISums
    {
        void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last);

        double[] Finish();
    }

    public static double[] K(EdgeCorrection correction, Radii radii, Events from, Events to, CancellationToken cancellation) =>
        Estimate(correction, radii, from, to, 0, new StepSums(radii), cancellation);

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
        double[] sums = Estimate(correction, radii, from, to, halfWidth, new BumpSums(radii, halfWidth), cancellation);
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
        ISums pairSums,
        CancellationToken cancellation
    )
    {
        bool same = ReferenceEquals(from, to),
            border = correction.Kind == Correction.Border;
        double area = correction.Window.Area,
            reach = radii.Max + margin;
        var pairs = new WeightedPairs(correction, to, reach);
        double[] centres = new double[radii.Count];
        foreach (int i in (same ? pairs.Index : new EventIndex(from.Sites, correction.Window.Bounds, reach)).Order)
        {
            cancellation.ThrowIfCancellationRequested();
            Site centre = from.Sites[i];
            int last = border ? radii.LastWithin(correction.Window.Distance(centre, reach) - margin) : radii.Steps;
            if (last >= 0)
            {
                double scale = from.Intensity is null ? 1 : 1 / from.Intensity[i];
                centres[last] += scale;
                pairSums.Add(
                    pairs.Around(centre, radii[last] + margin, same ? i : -1, out ReadOnlySpan<double> weights),
                    weights,
                    scale,
                    last
                );
            }
        }

        double others = Math.Max(1, to.Sites.Length - (same && !border ? 1 : 0)),
            inner = 0;
        double[] sums = pairSums.Finish(),
            values = new double[radii.Count];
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

    /// <summary>A histogram of the distances, summed up. Only an event that stops counting early needs one of its own.</summary>
    private sealed class StepSums(Radii radii) : ISums
    {
        /// <summary>
        /// Neighbours in a row often share a bin. Spread over copies of it, their additions need not wait for each other.
        /// </summary>
        private const int Copies = 4;

        private readonly double[] _shared = new double[Copies * (radii.Count + 1)],
            _own = new double[radii.Count + 1],
            _sums = new double[radii.Count];

        /// <summary>The pairs whose weight is 1, which are most. Whole numbers add with less delay.</summary>
        private readonly long[] _counts = new long[radii.Count + 1];

        [MethodImpl(Simd.Hot)]
        public void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last)
        {
            (double[] bins, int copies) = last == radii.Steps ? (_shared, Copies) : (_own, 1);
            Vectors.ScaledRoots(squares, 1 / radii.Step);
            if (weights.IsEmpty && scale == 1 && bins == _shared)
            {
                Count(squares, _counts);
                return;
            }

            for (int j = weights.Length; j < squares.Length; j++)
            {
                bins[copies * Radii.FirstFrom(squares[j]) + (j & (copies - 1))] += scale;
            }

            for (int j = 0; j < weights.Length; j++)
            {
                bins[copies * Radii.FirstFrom(squares[j]) + (j & (copies - 1))] += scale * weights[j];
            }

            if (bins == _own)
            {
                Empty(_own, last);
            }
        }

        public double[] Finish()
        {
            Empty([.. _shared.Chunk(Copies).Zip(_counts, (copies, count) => copies.Sum() + count)], radii.Steps);
            return _sums;
        }

        [MethodImpl(Simd.Hot)]
        private static void Count(ReadOnlySpan<double> steps, long[] counts)
        {
            foreach (double at in steps)
            {
                counts[Radii.FirstFrom(at)]++;
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Empty(double[] bins, int last)
        {
            double within = bins[last + 1] = 0;
            for (int step = 0; step <= last; step++)
            {
                _sums[step] += within += bins[step];
                bins[step] = 0;
            }
        }
    }

    /// <summary>
    /// The parabola 1 − u² about each distance. Every pair visits as many steps as the widest, so that no branch is a guess.
    /// </summary>
    private sealed class BumpSums(Radii radii, double halfWidth) : ISums
    {
        private readonly double[] _sums = new double[radii.Count + 1];

        [MethodImpl(Simd.Hot)]
        public void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last)
        {
            Vectors.ScaledRoots(squares, 1 / radii.Step);
            (double[] sums, double spread) = (_sums, halfWidth / radii.Step);
            (double narrowing, int width) = (1 / (spread * spread), (int)Math.Min(last, 2 * spread) + 1);
            for (int j = 0; j < squares.Length; j++)
            {
                double at = squares[j],
                    weight = weights.IsEmpty ? scale : scale * weights[j];
                int first = double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative(0, at - spread + 1), last + 1 - width));
                for (int k = first; k < first + width; k++)
                {
                    sums[k] += weight * double.MaxNative(0, 1 - (k - at) * (k - at) * narrowing);
                }
            }
        }

        public double[] Finish() => _sums;
    }
}
