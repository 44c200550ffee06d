namespace ActorGeo.Reports.Maps;

/// <summary>A contour of another quantity than the one that colours the map, such as its p-value.</summary>
/// <param name="Name">For the legend.</param>
/// <param name="Values">For each target that the map's image shows; NaN for none.</param>
internal sealed record ContourOutline(string Name, double[] Values, double Level, int Colour);
