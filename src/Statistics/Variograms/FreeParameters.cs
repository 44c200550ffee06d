using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The ranges, shapes and anisotropies that a model leaves free, as coordinates in the unit cube.</summary>
internal sealed class FreeParameters
{
    /// <summary>The least ratio of ranges that is searched. A thinner anisotropy is nearly zonal, which a job can ask for.</summary>
    private const double LeastRatio = 0.05;

    /// <summary>A coordinate this near to a face of the cube counts as on it, since a search approaches a face only gradually.</summary>
    private const double FaceTolerance = 1e-3;

    private readonly CovarianceModel _template;
    private readonly Group[] _groups;
    private readonly Parameter[] _parameters;

    /// <param name="cutoff">The longest distance of interest.</param>
    /// <param name="isSmooth">
    /// Whether the search uses derivatives. A ratio of 1 is a face of the cube on which the azimuth means nothing, and there such a search
    /// would stick. So where both are free with the range, the coordinates are the two components of the stretch, and the mean range.
    /// </param>
    public FreeParameters(CovarianceModel template, double cutoff, bool isSmooth = false)
    {
        // Within the cutoff, a shorter range looks like a nugget, and a longer one like a variogram without a sill.
        var ranges = new Interval(cutoff / 1000, 30 * cutoff);
        _template = template;
        IEnumerable<Group> Own(Structure structure, int s) => GroupsOf(structure, s, ranges, isSmooth).Concat(InTime(structure, s, cutoff));
        _groups = [.. template.Structures.SelectMany(Own)];
        _parameters = [.. _groups.SelectMany(group => group.Parameters)];
    }

    public int Count => _parameters.Length;

    /// <summary>The model at a point. Coordinates after the first <see cref="Count"/> are not used.</summary>
    public CovarianceModel At(double[] point)
    {
        Structure[] structures = [.. _template.Structures];
        int first = 0;
        foreach (Group group in _groups)
        {
            double[] values = new double[group.Parameters.Length];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = group.Parameters[i].ValueAt(point[first + i]);
            }

            structures[group.Structure] = group.Set(structures[group.Structure], values);
            first += values.Length;
        }

        return new(structures);
    }

    public double[] PointOf(CovarianceModel model) =>
        [.. _parameters.Select(parameter => parameter.CoordinateOf(parameter.ValueIn(model)))];

    /// <summary>The first points of the Halton sequence, which spread evenly over the cube.</summary>
    public IEnumerable<double[]> Spread(int count)
    {
        static bool IsPrime(int n) => Enumerable.Range(2, n - 2).All(divisor => n % divisor > 0);
        static double RadicalInverse(int n, int radix) => n == 0 ? 0 : (n % radix + RadicalInverse(n / radix, radix)) / radix;
        int[] primes = [.. Enumerable.Range(2, 200).Where(IsPrime).Take(Count)];
        return Enumerable.Range(1, count).Select(n => Array.ConvertAll(primes, prime => RadicalInverse(n, prime)));
    }

    /// <summary>The parameters that a fit left on a limit of the search.</summary>
    public IEnumerable<(int Structure, string Name, double Value)> AtLimits(CovarianceModel model)
    {
        foreach (Parameter parameter in _parameters.Where(parameter => parameter.Limits is not null))
        {
            double value = parameter.ValueIn(model);
            double u = parameter.CoordinateOf(value);

            // A ratio of 1 is isotropy, and no limit.
            if (u < FaceTolerance || (u > 1 - FaceTolerance && parameter.Name != "ratio"))
            {
                yield return (parameter.Structure, parameter.Name, value);
            }
        }
    }

    /// <summary>Puts structures that the template does not tell apart in the order of their ranges.</summary>
    public CovarianceModel InOrder(CovarianceModel model)
    {
        Structure[] structures = [.. model.Structures];
        IEnumerable<int> free = Enumerable
            .Range(0, structures.Length)
            .Where(s => _template.Structures[s] is { HasFreeSill: true, Range: double.NaN });

        // Records compare arrays by reference, so the keys share one sill.
        double[,] anySill = structures[0].Sill;
        foreach (IGrouping<Structure, int> alike in free.GroupBy(s => _template.Structures[s] with { Sill = anySill }))
        {
            foreach ((int place, int source) in alike.Zip(alike.OrderBy(s => model.Structures[s].Range)))
            {
                structures[place] = model.Structures[source];
            }
        }

        return new(structures);
    }

    private static IEnumerable<Group> GroupsOf(Structure template, int index, Interval ranges, bool isSmooth)
    {
        bool isStretched = isSmooth && template is { Range: double.NaN, Ratio: double.NaN, Azimuth: double.NaN };
        if (isStretched)
        {
            yield return Stretch(index, ranges);
        }
        else if (double.IsNaN(template.Range))
        {
            yield return Single(index, "range", ranges, s => s.Range, (s, value) => s with { Range = value });
        }

        if (double.IsNaN(template.Shape) && template.Family.Shape is { } shape)
        {
            yield return Single(index, shape.Name, Searched(shape), s => s.Shape, (s, value) => s with { Shape = value });
        }

        if (!isStretched && double.IsNaN(template.Ratio))
        {
            yield return Single(index, "ratio", new(LeastRatio, 1), s => s.Ratio, (s, value) => s with { Ratio = value });
        }

        if (!isStretched && double.IsNaN(template.Azimuth))
        {
            yield return Single(index, "azimuth", null, s => s.Azimuth, (s, value) => s with { Azimuth = value });
        }
    }

    private static IEnumerable<Group> InTime(Structure template, int index, double cutoff)
    {
        Interval durations = template.Durations;
        if (double.IsNaN(template.Speed))
        {
            var speeds = new Interval(cutoff / durations.High, cutoff / durations.Low);
            yield return Single(index, "speed", speeds, s => s.Speed, (s, value) => s with { Speed = value });
        }

        if (template.Time is { Range: double.NaN })
        {
            static Structure Set(Structure s, double value) => s with { Time = s.Time! with { Range = value } };
            yield return Single(index, "range in time", durations, s => s.Time!.Range, Set);
        }

        if (template.Time is { Shape: double.NaN, Family.Shape: { } shape })
        {
            static Structure Set(Structure s, double value) => s with { Time = s.Time! with { Shape = value } };
            yield return Single(index, $"{shape.Name} in time", Searched(shape), s => s.Time!.Shape, Set);
        }
    }

    /// <summary>Below these limits a structure is nearly a nugget, and above them a Matérn is nearly Gaussian.</summary>
    private static Interval Searched(ShapeParameter shape) => new(0.1, Math.Min(10, shape.Limits.High));

    private static Group Single(
        int index,
        string name,
        Interval? limits,
        Func<Structure, double> get,
        Func<Structure, double, Structure> set
    ) => new([new(index, name, limits, get)], (structure, values) => set(structure, values[0]));

    /// <summary>An anisotropy as e^a and e^b, where (a, b) = −log ratio × (cos 2θ, sin 2θ), and the geometric mean of its ranges.</summary>
    /// <remarks>θ is the azimuth. Isotropy is a = b = 0, in the middle of the cube.</remarks>
    private static Group Stretch(int index, Interval ranges)
    {
        var stretches = new Interval(LeastRatio, 1 / LeastRatio);
        Parameter[] parameters =
        [
            new(index, "stretch", stretches, s => Math.Pow(s.Ratio, -double.CosPi(s.Azimuth / 90))),
            new(index, "shear", stretches, s => Math.Pow(s.Ratio, -double.SinPi(s.Azimuth / 90))),
            new(index, "range", ranges, s => s.Range * Math.Sqrt(s.Ratio)),
        ];
        return new(parameters, (structure, values) => Stretched(structure, Math.Log(values[0]), Math.Log(values[1]), values[2]));
    }

    private static Structure Stretched(Structure structure, double a, double b, double meanRange)
    {
        var stretch = new Stretch(a, b);
        return structure with { Range = meanRange / Math.Sqrt(stretch.Ratio), Azimuth = stretch.Azimuth, Ratio = stretch.Ratio };
    }

    /// <summary>Parameters of one structure that are set together, from a value for each.</summary>
    private sealed record Group(Parameter[] Parameters, Func<Structure, double[], Structure> Set)
    {
        public int Structure => Parameters[0].Structure;
    }

    /// <param name="Limits">
    /// The coordinate spans them on the scale of logarithms. An azimuth has none: the cube holds two of its periods, so that every
    /// direction lies away from the faces.
    /// </param>
    private sealed record Parameter(int Structure, string Name, Interval? Limits, Func<Structure, double> Get)
    {
        public double ValueIn(CovarianceModel model) => Get(model.Structures[Structure]);

        public double ValueAt(double u) =>
            Limits is (double low, double high) ? Math.Min(high, low * Math.Pow(high / low, u)) : (360 * u + 90) % 180;

        public double CoordinateOf(double value) =>
            Limits is (double low, double high) ? Math.Log(value / low) / Math.Log(high / low) : (value + 90) / 360;
    }
}
