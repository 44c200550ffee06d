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

    /// <summary>Under a Poisson process with the observed intensity.</summary>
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

    /// <summary>One curve for each function. What two functions share is computed once.</summary>
    public double[][] Estimate(Pattern pattern, CancellationToken cancellation)
    {
        Site[] all = pattern.All;
        var curves = new Dictionary<SummaryFunction, double[]>();
        var events = new Dictionary<(Site[], bool), Events>();
        Events Weighted(Site[] sites, bool varying) =>
            events.GetValueOrDefault((sites, varying))
            ?? (events[(sites, varying)] = new Events(sites, varying ? intensityAt!(sites, cancellation) : null));
        double[] Curve(SummaryFunction function) => curves.GetValueOrDefault(function) ?? (curves[function] = Compute(function));
        double[] Compute(SummaryFunction function)
        {
            Events from = Weighted(function.Cross ? pattern.From : all, function.Inhomogeneous),
                to = Weighted(function.Cross ? pattern.To : all, function.Inhomogeneous);
            double[] Directed(Func<Events, Events, double[]> estimate)
            {
                double share = to.Sites.Length / Math.Max(1.0, from.Sites.Length + to.Sites.Length);
                return Symmetric && function.Cross
                    ? [.. estimate(from, to).Zip(estimate(to, from), (there, back) => share * there + (1 - share) * back)]
                    : estimate(from, to);
            }

            return function.Kind switch
            {
                Summary.K => Directed((a, b) => PairFunctions.K(correction, radii, a, b, cancellation)),
                Summary.L => Array.ConvertAll(Curve(function with { Kind = Summary.K }), k => Math.Sqrt(k / Math.PI)),
                Summary.Pcf => Directed(
                    (a, b) =>
                        PairFunctions.PairCorrelation(
                            correction,
                            radii,
                            PairFunctions.StoyanHalfWidth(Intensity(function)),
                            a,
                            b,
                            cancellation
                        )
                ),
                Summary.G => _nearest.G(from.Sites, to.Sites),
                Summary.F => _nearest.F(to.Sites),
                Summary.J => NearestFunctions.J(Curve(function with { Kind = Summary.G }), Curve(function with { Kind = Summary.F })),
                _ => Array.ConvertAll(PairFunctions.K(new(Window, Correction.None, 0), radii, from, to, cancellation), k =>
                    k / Window.Area
                ),
            };
        }

        return [.. functions.Select(Curve)];
    }

    private double Intensity(SummaryFunction function) => (function.Cross ? observed.To.Length : observed.Count) / Window.Area;
}
