using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A sum of structures. For several responses it is the linear model of coregionalisation.</summary>
internal sealed record CovarianceModel(IReadOnlyList<Structure> Structures)
{
    public int Responses => Structures[0].Sill.GetLength(0);

    public bool IsBounded => Structures.All(structure => structure.Family.Kind != StructureKind.Unbounded);

    public bool IsAnisotropic => Structures.Any(structure => structure.IsAnisotropic);

    /// <summary>How many numbers a fit must find.</summary>
    public int FreeCount =>
        Structures.Sum(s =>
            (s.HasFreeSill ? Responses * (Responses + 1) / 2 : 0) + new[] { s.Range, s.Shape, s.Azimuth, s.Ratio }.Count(double.IsNaN)
        );

    /// <summary>Between two different observations, so the nugget counts even at a lag of zero.</summary>
    public double Semivariance(int a, int b, Site lag) =>
        Structures.Sum(structure => structure.Sill[a, b] * structure.UnitSemivariance(lag));

    public double SillOf(StructureKind kind, int a, int b) =>
        Structures.Sum(structure => structure.Family.Kind == kind ? structure.Sill[a, b] : 0);

    /// <summary>The variance of a response's white noise.</summary>
    public double Noise(int a) => SillOf(StructureKind.Nugget, a, a) + SillOf(StructureKind.Error, a, a);

    public CovarianceModel Map(Func<Structure, Structure> change) => new([.. Structures.Select(change)]);
}
