using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Averaging;

/// <summary>A nugget with one family of correlations, and the prior of its parameters.</summary>
/// <param name="Family">Null for the non-spatial regression.</param>
/// <param name="PriorProbability">Among <see cref="All"/>.</param>
/// <param name="IsNested">Whether a smooth structure of long range is added, which can stand for a trend across the region.</param>
internal sealed record ModelClass(string? Family, double PriorProbability, bool IsAnisotropic = false, bool IsNested = false)
{
    /// <summary>The place in <see cref="All"/> of the isotropic Matérn, with which scales are compared.</summary>
    public const int PlainNumber = 1;

    /// <summary>A proposal has heavy tails. Beyond these the prior is negligible, and a parameter stays at its limit.</summary>
    private static readonly Interval Reach = new(-6, 6);

    /// <summary>The regression comes first.</summary>
    public static IReadOnlyList<ModelClass> All { get; } =
    [
        new(null, 0.05),
        new("matern", 0.25),
        new("spherical", 0.1),
        new("gaussian", 0.1),
        new("matern", 0.2, IsAnisotropic: true),
        new("spherical", 0.1, IsAnisotropic: true),
        new("matern", 0.2, IsNested: true),
    ];

    /// <summary>The range and the nugget's share; then the smoothness; then the stretch, or the long structure's range and sill.</summary>
    public int Dimension => Family is null ? 0 : 2 + (Family == "matern" ? 1 : 0) + (IsAnisotropic || IsNested ? 2 : 0);

    /// <summary>The model with NaN for all that is fitted.</summary>
    public CovarianceModel Template =>
        At(new double[Dimension], 1)
            .Map(structure =>
                IsAnisotropic && !structure.Family.IsNoise
                    ? Structure.Free(structure.Family, 1) with { Azimuth = double.NaN, Ratio = double.NaN }
                    : Structure.Free(structure.Family, 1)
            );

    /// <summary>The prior median of the range: three tenths of the diagonal of a square, and hardly moved by a stray site.</summary>
    public static double UsualRange(Site[] sites)
    {
        Site centre = Geometry.Reach.Middle(sites);
        return 1.1 * sites.Select(centre.DistanceTo).Where(distance => distance > 0).Median();
    }

    /// <summary>The model, up to a factor, at a position whose coordinates are standard normal under the prior.</summary>
    /// <remarks>
    /// The prior is on the distance at which the correlation is about 0.13, so that it means the same in every family and at every ν.
    /// Its logarithm, that of ν, and the logit of the nugget's share κ are normal.
    /// </remarks>
    public CovarianceModel At(ReadOnlySpan<double> position, double usualRange)
    {
        static Structure Of(string family, double sill) => new(StructureFamily.Find(family)!, new[,] { { sill } });
        if (Family is null)
        {
            return new([Of("nugget", 1)]);
        }

        double distance = usualRange * (IsNested ? 0.5 : 1) * Math.Exp(1.1 * Reach.Clamp(position[0]));
        double kappa = 1 / (1 + Math.Exp(2 - 2.2 * Reach.Clamp(position[1])));
        double nu = Family == "matern" ? new Interval(0.1, 8).Clamp(0.9 * Math.Exp(0.75 * position[2])) : 1;
        Structure main = Of(Family, 1 - kappa) with { Range = distance / InRanges(Family, nu), Shape = nu };
        if (IsAnisotropic)
        {
            // The distance is then the geometric mean of the longest and the shortest.
            var stretch = new Stretch(0.6 * Reach.Clamp(position[^2]), 0.6 * Reach.Clamp(position[^1]));
            main = main with { Range = main.Range / Math.Sqrt(stretch.Ratio), Azimuth = stretch.Azimuth, Ratio = stretch.Ratio };
        }

        if (!IsNested)
        {
            return new([Of("nugget", kappa), main]);
        }

        Structure broad = Of("gaussian", Math.Exp(1.5 * Reach.Clamp(position[^1])));
        return new([Of("nugget", kappa), main, broad with { Range = 2.5 * usualRange * Math.Exp(0.7 * Reach.Clamp(position[^2])) }]);
    }

    /// <summary>The number of ranges at which a family's correlation is about 0.13.</summary>
    private static double InRanges(string family, double nu) =>
        family switch
        {
            "matern" => Math.Sqrt(8 * nu),
            "gaussian" => 1.43,
            _ => 0.69,
        };
}
