using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Variograms;

/// <param name="Azimuth">From 0 to 180 degrees; NaN for two rows at one site.</param>
internal readonly record struct CloudPair(int First, int Second, double Distance, double Azimuth, double Gamma);

internal static class VariogramCloud
{
    /// <summary>Half the product of the two variables' differences, for each pair within the cutoff that has both.</summary>
    public static IEnumerable<CloudPair> Of(Site[] sites, double[] u, double[] v, double cutoff)
    {
        for (int i = 0; i < sites.Length; i++)
        {
            for (int j = i + 1; j < sites.Length; j++)
            {
                double h = sites[i].DistanceTo(sites[j]);
                double gamma = (u[i] - u[j]) * (v[i] - v[j]) / 2;
                if (h <= cutoff && !double.IsNaN(gamma))
                {
                    double degrees = 180 * double.Atan2Pi(sites[j].X - sites[i].X, sites[j].Y - sites[i].Y);
                    yield return new(i, j, h, h > 0 ? (degrees + 180) % 180 : double.NaN, gamma);
                }
            }
        }
    }
}
