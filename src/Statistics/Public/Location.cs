namespace ActorGeo.Statistics;

/// <summary>A place in the plane. Project longitudes and latitudes first.</summary>
/// <param name="X">Eastwards, in any unit of length.</param>
/// <param name="Y">Northwards, in the same unit.</param>
public readonly record struct Location(double X, double Y);
