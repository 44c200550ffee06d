using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A sum of structures. For several responses it is the linear model of coregionalisation.</summary>
/// <remarks>Every solver takes its covariance in this form, whether it was given, fitted to a variogram, or drawn by a chain.</remarks>
internal sealed record CovarianceModel(IReadOnlyList<Structure> Structures)
{
    public int Responses => Structures[0].Sill.GetLength(0);

    public bool IsBounded => Structures.All(structure => structure.Family.Kind != StructureKind.Unbounded);

    public bool IsAnisotropic => Structures.Any(structure => structure.IsAnisotropic);

    /// <summary>How many numbers a fit must find.</summary>
    public int FreeCount =>
        Structures.Sum(s =>
            (s.HasFreeSill ? Responses * (Responses + 1) / 2 : 0)
            + new[] { s.Range, s.Shape, s.Azimuth, s.Ratio, s.Speed, s.Time?.Range ?? 0, s.Time?.Shape ?? 0 }.Count(double.IsNaN)
        );

    /// <summary>The semivariance of two different observations, so that the nugget counts even at a lag of zero.</summary>
    public double Semivariance(int a, int b, Site lag) =>
        Structures.Sum(structure => structure.Sill[a, b] * structure.UnitSemivariance(lag));

    /// <summary>The variance of an observation of a response, in a bounded model: the sum of its sills.</summary>
    public double Variance(int a)
    {
        double sum = 0;
        for (int s = 0; s < Structures.Count; s++)
        {
            sum += Structures[s].Sill[a, a];
        }

        return sum;
    }

    public double SillOf(StructureKind kind, int a, int b) =>
        Structures.Sum(structure => structure.Family.Kind == kind ? structure.Sill[a, b] : 0);

    /// <summary>The variance of a response's white noise.</summary>
    public double Noise(int a) => SillOf(StructureKind.Nugget, a, a) + SillOf(StructureKind.Error, a, a);

    /// <summary>
    /// The distance at which the first response differs as much as it does over a step of time, for each unit of time. It is within a
    /// factor of 16 of the sites' own speed; and null if they have one time.
    /// </summary>
    public double? SpeedAmong(Site[] sites)
    {
        if (!TimeScales.Vary(sites))
        {
            return null;
        }

        TimeScales scales = TimeScales.Of(sites);
        double overStep = Semivariance(0, 0, new(0, 0) { T = scales.Step });
        double speed = scales.Speed / 16;
        while (speed < 16 * scales.Speed && Semivariance(0, 0, new(speed * scales.Step, 0)) < overStep)
        {
            speed *= 1.2;
        }

        return speed;
    }

    public CovarianceModel Map(Func<Structure, Structure> change) => new([.. Structures.Select(change)]);
}
