using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>One term of a covariance model. In a model that awaits its fit, the parameters that are free are NaN.</summary>
/// <param name="Sill">The partial sill, or an unbounded family's slope, for each two responses.</param>
/// <param name="Shape">The Matérn's ν, or an exponent; 1 for a family that has none.</param>
internal sealed record Structure(
    StructureFamily Family,
    double[,] Sill,
    double Range = 1,
    double Shape = 1,
    double Azimuth = 0,
    double Ratio = 1
)
{
    private readonly double _range = Range;
    private readonly double _decay = 1 / Range;

    /// <summary>The range along the longest axis; 1 for a family that has none.</summary>
    public double Range
    {
        get => _range;
        init
        {
            _range = value;
            _decay = 1 / value;
        }
    }

    /// <summary>φ = 1 / range. Setting either sets both, and the one that was set reads back without rounding.</summary>
    public double Decay
    {
        get => _decay;
        init
        {
            _decay = value;
            _range = 1 / value;
        }
    }

    /// <summary>Multiplies the correlation in space; null for a structure that is not separable.</summary>
    public TimeCorrelation? Time { get; init; }

    /// <summary>The distance that counts as a unit of time in a metric structure; otherwise 0.</summary>
    public double Speed { get; init; }

    /// <summary>Within these a fit seeks a range in time, or the time in which a speed covers the cutoff.</summary>
    public Interval Durations { get; init; }

    public bool ChangesInTime => Time is not null || Speed != 0;

    /// <summary>The metric that measures lags in ranges.</summary>
    public Metric Metric => Family.Kind == StructureKind.Constant ? default : Metric.Of(Range, Azimuth, Ratio);

    /// <summary>The metric that undoes the anisotropy alone, and keeps the unit of length.</summary>
    public Metric Anisotropy => IsAnisotropic ? Metric.Of(1, Azimuth, Ratio) : Metric.Plain;

    public bool IsAnisotropic => Ratio != 1;

    public bool HasFreeSill => double.IsNaN(Sill[0, 0]);

    /// <summary>Where the correlation has fallen to 0.05; NaN for a family that has no range.</summary>
    public double EffectiveRange => Family.Kind == StructureKind.Bounded ? Range * Family.Correlation!.EffectiveRange(Shape) : double.NaN;

    /// <summary>An isotropic structure whose every parameter is free.</summary>
    public static Structure Free(StructureFamily family, int responses) =>
        new(
            family,
            SillMatrix.Of(responses, (_, _) => double.NaN),
            family.Kind == StructureKind.Bounded ? double.NaN : 1,
            family.Shape is null ? 1 : double.NaN
        );

    /// <summary>The semivariance between two different observations, for a sill or slope of 1.</summary>
    public double UnitSemivariance(Site lag) =>
        Family.Kind switch
        {
            StructureKind.Bounded or StructureKind.Constant => 1
                - Family.Correlation!.Correlation(double.Hypot(Metric.Length(lag), Speed * lag.T / Range), Shape) * (Time?.At(lag.T) ?? 1),
            StructureKind.Unbounded => Math.Pow(Metric.Length(lag), Shape),
            _ => 1,
        };

    /// <summary>A structure with the same variogram, for which sill × ρ is a covariance throughout a region.</summary>
    /// <remarks>
    /// On a disc of radius r, K − h^p is positive definite once K passes r^p (πp/2) / sin(πp/2). Kriging with an unknown mean
    /// does not depend on K, and twice that bound keeps its matrix well away from singular.
    /// </remarks>
    public Structure BoundedOver(Box region)
    {
        if (Family.Kind != StructureKind.Unbounded)
        {
            return this;
        }

        double rising = Metric.Length(new(region.X.Width, region.Y.Width));
        double falling = Metric.Length(new(region.X.Width, -region.Y.Width));
        double radius = Math.Max(rising, falling) / 2;
        double constant = Math.Pow(radius > 0 ? radius : 1, Shape) * Math.PI * Shape / double.SinPi(Shape / 2);
        return this with { Sill = SillMatrix.Scale(Sill, constant), Range = Math.Pow(constant, 1 / Shape) };
    }
}
