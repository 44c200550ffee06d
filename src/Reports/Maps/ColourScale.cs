using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Maps;

/// <summary>Gives each value a colour. A value beyond the span gets the colour of its end.</summary>
internal sealed class ColourScale
{
    /// <summary>Positive values that span less than this ratio look the same on a linear scale, which is easier to read.</summary>
    private const double LeastRatio = 4;

    private const int Last = IndexedPng.MostColours - 1;

    private readonly int[] _ramp;

    /// <param name="prefersLogarithm">Whether to use a logarithmic scale, if the span is positive and wide.</param>
    public ColourScale(Palette palette, Interval span, bool prefersLogarithm = false)
    {
        Span =
            span.Width > 1e-9 * Math.Abs(span.High) ? span
            : span.Width >= 0 ? new(span.Low - 0.5, span.High + 0.5)
            : new(0, 1);
        IsLogarithmic = prefersLogarithm && Span.Low > 0 && Span.High > LeastRatio * Span.Low;
        _ramp = [.. Enumerable.Range(0, Last + 1).Select(step => palette.At((double)step / Last))];
    }

    public static ColourScale Probability { get; } = new(Palette.Probability, new(0, 1)) { IsProbability = true };

    /// <summary>For the probability of something unwelcome.</summary>
    public static ColourScale Risk { get; } = new(Palette.Uncertainty, new(0, 1)) { IsProbability = true };

    public Interval Span { get; }

    public bool IsLogarithmic { get; }

    public bool IsProbability { get; private init; }

    /// <summary>Round values within the span.</summary>
    public double[] Ticks
    {
        get
        {
            if (IsLogarithmic)
            {
                double decades = Math.Log10(Span.High / Span.Low);
                double[] digits = decades > 2.5 ? [1] : decades > 1 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
                return
                [
                    .. Enumerable
                        .Range((int)Math.Floor(Math.Log10(Span.Low)), (int)decades + 2)
                        .Where(power => power % (1 + (int)decades / 7) == 0)
                        .SelectMany(power => digits.Select(digit => digit * Math.Pow(10, power)))
                        .Where(Span.Contains),
                ];
            }

            double step = Display.RoundDown(Span.Width / 3.2);
            double first = Math.Ceiling(Span.Low / step - 1e-9);
            return [.. Enumerable.Range(0, (int)(Span.High / step + 1e-9 - first) + 1).Select(i => (first + i) * step)];
        }
    }

    /// <summary>
    /// One scale for several maps of a quantity that starts at zero. It is logarithmic if their peaks differ so much that a linear one
    /// would leave some map in one colour.
    /// </summary>
    /// <param name="limits">The ends that the user has chosen, if any.</param>
    public static ColourScale Shared(Palette palette, double[][] layers, Interval? limits)
    {
        const double UnlikeRatio = 8;
        const double WidestRatio = 1e4;
        Interval peaks = Interval.Of(layers.Select(layer => Bulk(layer).High).Where(peak => peak > 0));
        bool areUnlike = peaks.Low > 0 && peaks.High > UnlikeRatio * peaks.Low;

        // The faintest map gets a factor of ten of the colours.
        Interval span = areUnlike
            ? new(Math.Max(peaks.Low / 10, peaks.High / WidestRatio), peaks.High)
            : new(0, Bulk(layers.SelectMany(layer => layer)).High);
        return new(palette, limits ?? span, areUnlike);
    }

    /// <summary>The values' span, less their top hundredth if that would take most of the colours.</summary>
    /// <param name="isLogarithmic">If so, it is the bottom hundredth that may, and that is left out if it spans a factor of two.</param>
    public static Interval Bulk(IEnumerable<double> values, bool isLogarithmic = false)
    {
        double[] sorted = [.. values.Where(double.IsFinite)];
        Array.Sort(sorted);
        Interval all = Interval.Of(sorted);
        int tail = sorted.Length / 100;
        if (tail == 0)
        {
            return all;
        }

        if (isLogarithmic && sorted[tail] > 0)
        {
            return sorted[tail] > 2 * all.Low ? all with { Low = sorted[tail] } : all;
        }

        return sorted[^tail] > all.Low && sorted[^tail] < all.Middle ? all with { High = sorted[^tail] } : all;
    }

    /// <summary>From 0 to 1 over the span.</summary>
    public double Position(double value) =>
        IsLogarithmic
            ? Math.Log(Span.Clamp(value) / Span.Low) / Math.Log(Span.High / Span.Low)
            : (Span.Clamp(value) - Span.Low) / Span.Width;

    public int AtPosition(double position) => _ramp[(int)(0.5 + Last * position)];

    /// <summary>Negative for NaN.</summary>
    public int ColourOf(double value) => double.IsNaN(value) ? -1 : AtPosition(Position(value));
}
