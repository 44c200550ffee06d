using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Statistics;

/// <summary>An isotropic covariance model with a nugget: γ(h) = nugget + sill × (1 − ρ(h / range)), for h above zero.</summary>
/// <remarks>The parameters mean what they do in gstat's <c>vgm</c>. A model never changes, so threads may share it.</remarks>
public sealed class VariogramModel
{
    private readonly StructureFamily _family;

    /// <summary>Makes a model. Set <see cref="Nugget"/> and <see cref="Shape"/> in the initialiser.</summary>
    /// <param name="family">One of <see cref="Families"/>.</param>
    /// <param name="sill">The partial sill, which excludes the nugget.</param>
    /// <param name="range">The unit of distance of the correlation function.</param>
    /// <exception cref="ArgumentException">The family is unknown, the sill is negative, or the range is not positive.</exception>
    public VariogramModel(string family, double sill, double range)
    {
        _family = Arguments.Family(family);
        Sill = Variance(sill, nameof(sill));
        Range = Arguments.Within(range, Arguments.Positive);
    }

    /// <summary>The names of the correlation functions, as job files spell them. Later releases may add more.</summary>
    public static IReadOnlyList<string> Families { get; } = [.. CorrelationFamily.All.Select(family => family.Name)];

    /// <summary>The name of the correlation function ρ.</summary>
    public string Family => _family.Name;

    /// <summary>The partial sill, which excludes the nugget.</summary>
    public double Sill { get; }

    /// <summary>The unit of distance of the correlation function. For <c>spherical</c>, it is where the correlation ends.</summary>
    public double Range { get; }

    /// <summary>The variance at distances shorter than any in the data. The default is 0.</summary>
    public double Nugget
    {
        get;
        init => field = Variance(value, nameof(Nugget));
    }

    /// <summary>
    /// ν of <c>matern</c>, from 0.01 to 20, or the exponent of <c>powered-exponential</c>, from 0.05 to 2. The default is 1, which
    /// is also the only value for the other families.
    /// </summary>
    public double Shape
    {
        get;
        init => field = Arguments.Within(value, _family.Shape?.Limits ?? new(1, 1), nameof(Shape));
    } = 1;

    internal CovarianceModel Structures =>
        new([
            new(StructureFamily.Nugget, SillMatrix.Of(1, (_, _) => Nugget)),
            new(_family, SillMatrix.Of(1, (_, _) => Sill), Range, Shape),
        ]);

    /// <summary>The covariance of two values. At a distance of zero it is the sill plus the nugget.</summary>
    /// <param name="distance">Finite, and not negative.</param>
    public double Covariance(double distance) =>
        Arguments.Within(distance, Arguments.Positive with { Low = 0 }) == 0
            ? Sill + Nugget
            : Sill * _family.Correlation!.Correlation(distance / Range, Shape);

    /// <summary>Half the variance of the difference of two values. At a distance of zero it is zero.</summary>
    /// <param name="distance">Finite, and not negative.</param>
    public double Semivariance(double distance) => Sill + Nugget - Covariance(distance);

    private static double Variance(double value, string name) => Arguments.Within(value, new(0, 1e140), name);
}
