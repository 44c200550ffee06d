using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>Estimates some summary functions on an observed pattern and on its simulations, in one way. Threads may share one.</summary>
/// <param name="intensityAt">Estimates the intensity at the events of a pattern; needed for the inhomogeneous forms.</param>
internal sealed class SummaryEstimator(
    IReadOnlyList<SummaryFunction> functions,
    EdgeCorrection correction,
    Radii radii,
    Pattern observed,
    Func<Site[], CancellationToken, double[]>? intensityAt
)
{
    private readonly NearestFunctions _nearest = new(correction.Window, radii, correction.Kind != Correction.None, observed.Count);

    /// <summary>Whether cross-type pairs are averaged over both directions, as Lotwick and Silverman (1982) weight them.</summary>
    public bool Symmetric { get; init; }

    private Window Window => correction.Window;

    /// <summary>The greatest distance at which pairs matter, for an <see cref="EdgeCorrection"/>.</summary>
    public static double Reach(IEnumerable<SummaryFunction> functions, Radii radii, double leastIntensity) =>
        radii.Max + (functions.Any(function => function.Kind == Summary.Pcf) ? PairFunctions.StoyanHalfWidth(leastIntensity) : 0);

    /// <summary>The function of a Poisson process with the observed intensity.</summary>
    public double[] Theory(SummaryFunction function) =>
        radii.Map(r =>
            function.Kind switch
            {
                Summary.K => Math.PI * r * r,
                Summary.L => r,
                Summary.G or Summary.F => 1 - Math.Exp(-Intensity(function) * Math.PI * r * r),
                Summary.H => correction.Overlap.ChanceWithin(r),
                _ => 1,
            }
        );

    /// <summary>Turns the sum of a function's terms into its curve. That of L is K, since only K adds up: L = √(K / π).</summary>
    public static double[] Finish(SummaryFunction function, double[] sum) =>
        function.Kind == Summary.L ? Array.ConvertAll(sum, k => Math.Sqrt(k / Math.PI)) : sum;

    /// <summary>Gives one curve for each function.</summary>
    public double[][] Estimate(Pattern pattern, CancellationToken cancellation) =>
        [.. functions.Zip(InParts(pattern, cancellation)(PairPart.Whole, cancellation), Finish)];

    /// <summary>Prepares a pattern, and gives what computes one part's term of each function. Threads may call that at once.</summary>
    /// <remarks>What two functions share is computed once. Their terms, once summed, need <see cref="Finish"/>.</remarks>
    public Func<PairPart, CancellationToken, double[][]> InParts(Pattern pattern, CancellationToken cancellation)
    {
        Site[] all = pattern.All;
        var weighted = new Dictionary<(Site[] Sites, bool Varying), Events>();
        Events Weighted(Site[] sites, bool varying)
        {
            if (!weighted.TryGetValue((sites, varying), out Events? events))
            {
                events = new Events(sites, varying ? intensityAt!(sites, cancellation) : null);
                weighted[(sites, varying)] = events;
            }

            return events;
        }

        CurveInParts Prepare(SummaryFunction function) =>
            CurveOf(
                function,
                Weighted(function.Cross ? pattern.From : all, function.Inhomogeneous),
                Weighted(function.Cross ? pattern.To : all, function.Inhomogeneous)
            );
        Dictionary<SummaryFunction, CurveInParts> curves = functions.SelectMany(Basis).Distinct().ToDictionary(basic => basic, Prepare);
        return (part, token) =>
        {
            Dictionary<SummaryFunction, double[]> terms = curves.ToDictionary(curve => curve.Key, curve => curve.Value(part, token));

            // Since the first part has all of G and F, it has all of J.
            double[] Term(SummaryFunction function) =>
                Basis(function) is [var g, var f] && part.IsFirst ? NearestFunctions.J(terms[g], terms[f]) : terms[Basis(function)[0]];
            return [.. functions.Select(Term)];
        };
    }

    /// <summary>The functions that one is computed from.</summary>
    private static SummaryFunction[] Basis(SummaryFunction function) =>
        function.Kind switch
        {
            Summary.L => [function with { Kind = Summary.K }],
            Summary.J => [function with { Kind = Summary.G }, function with { Kind = Summary.F }],
            _ => [function],
        };

    private CurveInParts CurveOf(SummaryFunction function, Events from, Events to)
    {
        CurveInParts Directed(Func<Events, Events, CurveInParts> estimate)
        {
            CurveInParts there = estimate(from, to);
            if (!Symmetric || !function.Cross)
            {
                return there;
            }

            // (n₂ K₁₂ + n₁ K₂₁) / (n₁ + n₂).
            CurveInParts back = estimate(to, from);
            double share = to.Sites.Length / Math.Max(1.0, from.Sites.Length + to.Sites.Length);
            return (part, token) => [.. there(part, token).Zip(back(part, token), (k12, k21) => share * k12 + (1 - share) * k21)];
        }

        CurveInParts InFirstPart(Func<double[]> estimate) => (part, _) => part.IsFirst ? estimate() : new double[radii.Count];
        double halfWidth = PairFunctions.StoyanHalfWidth(Intensity(function));
        return function.Kind switch
        {
            Summary.K => Directed((a, b) => PairFunctions.K(correction, radii, a, b)),
            Summary.Pcf => Directed((a, b) => PairFunctions.PairCorrelation(correction, radii, halfWidth, a, b)),
            Summary.G => InFirstPart(() => _nearest.G(from.Sites, to.Sites)),
            Summary.F => InFirstPart(() => _nearest.F(to.Sites)),
            _ => H(from, to),
        };
    }

    /// <summary>The share of pairs at most r apart, H(r) = K(r) / |W| with no edge correction.</summary>
    private CurveInParts H(Events from, Events to)
    {
        CurveInParts uncorrected = PairFunctions.K(new(Window, Correction.None, 0), radii, from, to);
        return (part, cancellation) => Array.ConvertAll(uncorrected(part, cancellation), k => k / Window.Area);
    }

    private double Intensity(SummaryFunction function) => (function.Cross ? observed.To.Length : observed.Count) / Window.Area;
}
