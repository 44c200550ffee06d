using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>
/// The functions of all pairs of events: Ripley's K and the pair correlation g, also between two types and with a varying intensity.
/// </summary>
/// <remarks>
/// With dᵢⱼ a pair's distance and wᵢⱼ its edge weight (Baddeley, Møller and Waagepetersen 2000),
/// <code>
/// K(r) = Σᵢ Σⱼ 1(dᵢⱼ ≤ r) wᵢⱼ / (λᵢ λⱼ) / |W|
/// g(r) = Σᵢ Σⱼ k(r − dᵢⱼ) wᵢⱼ / (λᵢ λⱼ) / (2πr |W|)
/// </code>
/// Without intensities, λᵢ λⱼ is n (n − 1) / |W|², or n_from n_to / |W|². The border method takes only the centres i at least r from the
/// boundary, and divides by their Σ 1 / λᵢ in place of |W|. Where <c>to</c> is the very object <c>from</c>, j ≠ i.
/// </remarks>
internal static class PairFunctions
{
    /// <summary>Sums the neighbours of one centre after another.</summary>
    private interface ISums
    {
        /// <param name="squares">The dᵢⱼ², which are overwritten.</param>
        /// <param name="weights">The wᵢⱼ / λⱼ; empty when all are 1.</param>
        /// <param name="scale">1 / λᵢ.</param>
        /// <param name="last">The last step at which this centre counts.</param>
        void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last);

        double[] Finish();
    }

    public static double[] K(EdgeCorrection correction, Radii radii, Events from, Events to, CancellationToken cancellation) =>
        K(correction, radii, from, to)(PairPart.Whole, cancellation);

    /// <summary>Indexes the events once, for all the parts.</summary>
    public static CurveInParts K(EdgeCorrection correction, Radii radii, Events from, Events to)
    {
        var pairs = new DoubleSum(correction, radii, from, to, margin: 0);
        return (part, cancellation) => pairs.Term(part, new StepSums(radii), cancellation);
    }

    /// <summary>Uses Epanechnikov's kernel, k(t) = 3 (1 − t² / h²) / (4h) within the half-width h. It has no value at r = 0.</summary>
    public static CurveInParts PairCorrelation(EdgeCorrection correction, Radii radii, double halfWidth, Events from, Events to)
    {
        var pairs = new DoubleSum(correction, radii, from, to, margin: halfWidth);
        return (part, cancellation) =>
        {
            double[] sums = pairs.Term(part, new EpanechnikovSums(radii, halfWidth), cancellation);
            return [.. sums.Select((sum, step) => step == 0 ? double.NaN : sum * 0.75 / halfWidth / (Math.Tau * radii[step]))];
        };
    }

    /// <summary>Stoyan's rule for the half-width of the pair correlation's kernel, h = 0.15 / √λ.</summary>
    public static double StoyanHalfWidth(double intensity) => 0.15 / Math.Sqrt(intensity);

    /// <summary>What the parts of Σᵢ Σⱼ share: the index of the events, and the divisors. Threads may share one.</summary>
    private sealed class DoubleSum
    {
        private readonly Radii _radii;
        private readonly Events _from;
        private readonly double _margin;
        private readonly bool _sameEvents;
        private readonly WeightedPairs _pairs;

        /// <summary>The centres' numbers, with neighbours close together.</summary>
        private readonly int[] _order;

        /// <summary>For each centre, the last step at which it counts, or −1.</summary>
        private readonly int[] _lastSteps;

        /// <summary>1 / λⱼ where that is constant; otherwise 1, since it is then in the weights.</summary>
        private readonly double _neighbourScale;

        /// <summary>For each step, |W|, or what stands for it.</summary>
        private readonly double[] _divisors;

        /// <param name="margin">How far beyond r a pair still counts at r.</param>
        [MethodImpl(Simd.Hot)]
        public DoubleSum(EdgeCorrection correction, Radii radii, Events from, Events to, double margin)
        {
            bool border = correction.Kind == Correction.Border;
            double area = correction.Window.Area;
            double reach = radii.Max + margin;
            _radii = radii;
            _from = from;
            _margin = margin;
            _sameEvents = ReferenceEquals(from, to);
            _pairs = new WeightedPairs(correction, to, reach);
            _order = (_sameEvents ? _pairs.Index : new EventIndex(from.Sites, correction.Window.Bounds, reach)).Order;

            double neighbours = Math.Max(1, to.Sites.Length - (_sameEvents && !border ? 1 : 0));
            _neighbourScale = to.Intensity is null ? area / neighbours : 1;

            _lastSteps = new int[from.Sites.Length];
            double[] endingAt = new double[radii.Count];
            foreach (int i in _order)
            {
                int last = border ? radii.LastWithin(correction.Window.Distance(from.Sites[i], reach) - margin) : radii.Steps;
                _lastSteps[i] = last;
                if (last >= 0)
                {
                    endingAt[last] += CentreScale(i);
                }
            }

            // Σ 1 / λᵢ over the centres that count at a step. With a constant intensity it is their number, which is λᵢ |W|.
            _divisors = new double[radii.Count];
            double centres = 0;
            for (int step = radii.Steps; step >= 0; step--)
            {
                centres += endingAt[step];
                _divisors[step] =
                    border ? centres
                    : from.Intensity is null ? Math.Max(1, centres)
                    : area;
            }
        }

        [MethodImpl(Simd.Hot)]
        public double[] Term(PairPart part, ISums sums, CancellationToken cancellation)
        {
            WeightedPairs pairs = _pairs.ForOneThread();
            foreach (int i in part.Of(_order))
            {
                cancellation.ThrowIfCancellationRequested();
                int last = _lastSteps[i];
                if (last >= 0)
                {
                    int self = _sameEvents ? i : -1;
                    Span<double> squares = pairs.Around(_from.Sites[i], _radii[last] + _margin, self, out ReadOnlySpan<double> weights);
                    sums.Add(squares, weights, CentreScale(i), last);
                }
            }

            return [.. sums.Finish().Zip(_divisors, (sum, divisor) => sum * _neighbourScale / divisor)];
        }

        /// <summary>1 / λᵢ where that varies; otherwise 1, since it is then in the divisors.</summary>
        private double CentreScale(int i) => _from.Intensity is null ? 1 : 1 / _from.Intensity[i];
    }

    /// <summary>A cumulative histogram of the distances. Only a centre that stops counting early needs one of its own.</summary>
    private sealed class StepSums(Radii radii) : ISums
    {
        /// <summary>Neighbours in a row often share a bin. Spread over copies of it, their additions do not wait in line.</summary>
        private const int Copies = 4;

        // Each histogram has a spare bin, for a distance that rounding puts just past the last radius.
        private readonly double[] _shared = new double[Copies * (radii.Count + 1)];
        private readonly double[] _own = new double[radii.Count + 1];

        /// <summary>The pairs whose weight is 1, which are most. Whole numbers add with less delay.</summary>
        private readonly long[] _counts = new long[radii.Count + 1];
        private readonly double[] _sums = new double[radii.Count];

        [MethodImpl(Simd.Hot)]
        public void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last)
        {
            bool countsThroughout = last == radii.Steps;

            // The squares become distances, in steps.
            Vectors.ScaledRoots(squares, 1 / radii.Step);
            if (weights.IsEmpty && scale == 1 && countsThroughout)
            {
                Count(squares, _counts);
                return;
            }

            double[] bins = countsThroughout ? _shared : _own;
            int copies = countsThroughout ? Copies : 1;
            for (int j = weights.Length; j < squares.Length; j++)
            {
                bins[copies * Radii.FirstFrom(squares[j]) + (j & (copies - 1))] += scale;
            }

            for (int j = 0; j < weights.Length; j++)
            {
                bins[copies * Radii.FirstFrom(squares[j]) + (j & (copies - 1))] += scale * weights[j];
            }

            if (!countsThroughout)
            {
                Accumulate(_own, last);
            }
        }

        public double[] Finish()
        {
            Accumulate([.. _shared.Chunk(Copies).Zip(_counts, (copies, count) => copies.Sum() + count)], radii.Steps);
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

        /// <summary>Adds a histogram's running totals to the sums, and clears it.</summary>
        [MethodImpl(Simd.Inline)]
        private void Accumulate(double[] bins, int last)
        {
            double within = 0;
            for (int step = 0; step <= last; step++)
            {
                within += bins[step];
                _sums[step] += within;
                bins[step] = 0;
            }

            bins[last + 1] = 0;
        }
    }

    /// <summary>
    /// The parabola 1 − (r − d)² / h² about each distance d. Every pair visits as many steps as the widest, so that no branch is a guess.
    /// </summary>
    private sealed class EpanechnikovSums(Radii radii, double halfWidth) : ISums
    {
        private readonly double[] _sums = new double[radii.Count + 1];

        [MethodImpl(Simd.Hot)]
        public void Add(Span<double> squares, ReadOnlySpan<double> weights, double scale, int last)
        {
            // From here on r, d and h are in steps.
            Vectors.ScaledRoots(squares, 1 / radii.Step);
            double h = halfWidth / radii.Step;
            double inverseSquare = 1 / (h * h);
            int visited = (int)Math.Min(last, 2 * h) + 1;
            double[] sums = _sums;
            for (int j = 0; j < squares.Length; j++)
            {
                double d = squares[j];
                double weight = weights.IsEmpty ? scale : scale * weights[j];
                int first = double.ConvertToIntegerNative<int>(double.MinNative(double.MaxNative(0, d - h + 1), last + 1 - visited));
                for (int r = first; r < first + visited; r++)
                {
                    sums[r] += weight * double.MaxNative(0, 1 - (r - d) * (r - d) * inverseSquare);
                }
            }
        }

        public double[] Finish() => _sums;
    }
}
