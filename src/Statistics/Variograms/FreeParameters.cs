using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The ranges, shapes and anisotropies that a model leaves free, as coordinates in the unit cube.</summary>
internal sealed class FreeParameters
{
    private const double LeastRatio = 0.05;

    private readonly CovarianceModel _template;
    private readonly Parameter[] _parameters;

    /// <param name="cutoff">The longest distance of interest. A range may be from a thousandth of it to thirty times it.</param>
    /// <param name="isSmooth">
    /// For a search by derivatives. A ratio of 1 is a face of the cube on which the azimuth means nothing, and there such a search would
    /// stick. So where both are free with the range, the coordinates are the two components of the stretch, and the mean range.
    /// </param>
    public FreeParameters(CovarianceModel template, double cutoff, bool isSmooth = false)
    {
        var ranges = new Interval(cutoff / 1000, 30 * cutoff);
        Parameter[] Polar(Structure structure, int index) =>
            [
                new(index, "range", ranges, s => s.Range, (s, value) => s with { Range = value }),
                new(
                    index,
                    structure.Family.Shape?.Name ?? "",
                    new(0.1, Math.Min(10, structure.Family.Shape?.Limits.High ?? 1)),
                    s => s.Shape,
                    (s, value) => s with { Shape = value }
                ),
                new(index, "ratio", new(LeastRatio, 1), s => s.Ratio, (s, value) => s with { Ratio = value }),
                new(index, "azimuth", null, s => s.Azimuth, (s, value) => s with { Azimuth = value }),
            ];

        // Each is set after those before it. The two stretches span e^(±3) and meet in the ratio, so the first waits in its place.
        var stretches = new Interval(LeastRatio, 1 / LeastRatio);
        Parameter[] Smooth(Structure structure, int index) =>
            [
                new(
                    index,
                    "stretch",
                    stretches,
                    s => Math.Pow(s.Ratio, -double.CosPi(s.Azimuth / 90)),
                    (s, value) => s with { Ratio = value }
                ),
                new(
                    index,
                    "shear",
                    stretches,
                    s => Math.Pow(s.Ratio, -double.SinPi(s.Azimuth / 90)),
                    (s, value) => Stretched(s, Math.Log(s.Ratio), Math.Log(value))
                ),
                new(index, "range", ranges, s => s.Range * Math.Sqrt(s.Ratio), (s, value) => s with { Range = value / Math.Sqrt(s.Ratio) }),
                .. Polar(structure, index).Where(parameter => parameter.Name == structure.Family.Shape?.Name),
            ];
        _template = template;
        _parameters =
        [
            .. template
                .Structures.SelectMany(
                    (s, index) =>
                        isSmooth && s is { Range: double.NaN, Ratio: double.NaN, Azimuth: double.NaN } ? Smooth(s, index) : Polar(s, index)
                )
                .Where(parameter => double.IsNaN(parameter.Get(template.Structures[parameter.Structure]))),
        ];
    }

    public int Count => _parameters.Length;

    /// <summary>The model at a point. Coordinates after the first <see cref="Count"/> are not used.</summary>
    public CovarianceModel At(double[] point)
    {
        Structure[] structures = [.. _template.Structures];
        foreach ((int i, Parameter parameter) in _parameters.Index())
        {
            structures[parameter.Structure] = parameter.Set(structures[parameter.Structure], parameter.ValueAt(point[i]));
        }

        return new(structures);
    }

    public double[] PointOf(CovarianceModel model) =>
        [.. _parameters.Select(parameter => parameter.CoordinateOf(parameter.Get(model.Structures[parameter.Structure])))];

    /// <summary>Halton's points, which spread evenly over the cube.</summary>
    public IEnumerable<double[]> Spread(int count)
    {
        static double Digits(int number, int radix) => number == 0 ? 0 : (number % radix + Digits(number / radix, radix)) / radix;
        int[] primes = [.. Enumerable.Range(2, 200).Where(n => Enumerable.Range(2, n - 2).All(d => n % d > 0)).Take(Count)];
        return Enumerable.Range(1, count).Select(number => Array.ConvertAll(primes, prime => Digits(number, prime)));
    }

    /// <summary>The parameters that a fit left on a limit of the search. A ratio of 1 is isotropy, and no limit.</summary>
    public IEnumerable<(int Structure, string Name, double Value)> AtLimits(CovarianceModel model) =>
        _parameters
            .Zip(PointOf(model))
            .Where(pair => pair.First.Limits is not null && (pair.Second < 1e-3 || (pair.Second > 1 - 1e-3 && pair.First.Name != "ratio")))
            .Select(pair => (pair.First.Structure, pair.First.Name, pair.First.Get(model.Structures[pair.First.Structure])));

    /// <summary>Puts structures that the template does not tell apart in the order of their ranges.</summary>
    public CovarianceModel InOrder(CovarianceModel model)
    {
        Structure[] structures = [.. model.Structures];
        IEnumerable<int> free = Enumerable
            .Range(0, structures.Length)
            .Where(s => _template.Structures[s] is { HasFreeSill: true, Range: double.NaN });
        foreach (IGrouping<Structure, int> alike in free.GroupBy(s => _template.Structures[s] with { Sill = structures[0].Sill }))
        {
            foreach ((int place, int source) in alike.Zip(alike.OrderBy(s => model.Structures[s].Range)))
            {
                structures[place] = model.Structures[source];
            }
        }

        return new(structures);
    }

    /// <summary>The anisotropy whose −log ratio is the length of a vector, and whose azimuth is half its angle.</summary>
    private static Structure Stretched(Structure structure, double a, double b) =>
        structure with
        {
            Ratio = Math.Exp(-double.Hypot(a, b)),
            Azimuth = (90 * double.Atan2Pi(b, a) + 180) % 180,
        };

    /// <param name="Limits">Spanned on the scale of logarithms. An azimuth has none: the cube holds two of its periods.</param>
    private sealed record Parameter(
        int Structure,
        string Name,
        Interval? Limits,
        Func<Structure, double> Get,
        Func<Structure, double, Structure> Set
    )
    {
        public double ValueAt(double u) =>
            Limits is (double low, double high) ? Math.Min(high, low * Math.Pow(high / low, u)) : (360 * u + 90) % 180;

        public double CoordinateOf(double value) =>
            Limits is (double low, double high) ? Math.Log(value / low) / Math.Log(high / low) : (value + 90) / 360;
    }
}
