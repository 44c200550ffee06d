namespace ActorGeo.Reports.Maps;

/// <summary>The probabilities that a page shows for the place under the pointer.</summary>
/// <param name="Frame">The picture's left, top, width and height, as shares of the figure's width; then its columns and rows.</param>
/// <param name="Percents">In zlib's format: for each name, a byte for each pixel, above 100 where there is no result.</param>
internal sealed record MapProbe(string[] Names, double[] Frame, byte[] Percents);
