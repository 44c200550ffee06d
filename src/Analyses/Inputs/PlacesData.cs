using ActorGeo.Statistics.Geometry;
using MessagePack;
using MessagePack.Formatters;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Sites as they are stored and sent.</summary>
/// <param name="Axes">X and Y; and unless the sites are flat, Z and T.</param>
[MessagePackFormatter(typeof(Formatter))]
internal sealed record PlacesData(double[][] Axes)
{
    public int Count => Axes[0].Length;

    public bool IsFlat => Axes.Length == 2;

    public static PlacesData Of(IReadOnlyList<Site> sites)
    {
        double[] Axis(Func<Site, double> coordinate) => [.. sites.Select(coordinate)];
        double[][] plane = [Axis(site => site.X), Axis(site => site.Y)];
        return new(Site.AreFlat(sites) ? plane : [.. plane, Axis(site => site.Z), Axis(site => site.T)]);
    }

    public Site[] ToSites()
    {
        var sites = new Site[Count];
        for (int i = 0; i < sites.Length; i++)
        {
            sites[i] = new(Axes[0][i], Axes[1][i]) { Z = IsFlat ? 0 : Axes[2][i], T = IsFlat ? 0 : Axes[3][i] };
        }

        return sites;
    }

    /// <summary>Writes the list of axes alone, which for flat sites is the layout of release 0.1.0.</summary>
    internal sealed class Formatter : IMessagePackFormatter<PlacesData?>
    {
        public void Serialize(ref MessagePackWriter writer, PlacesData? value, MessagePackSerializerOptions options) =>
            options.Resolver.GetFormatterWithVerify<double[][]?>().Serialize(ref writer, value?.Axes, options);

        public PlacesData? Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            options.Resolver.GetFormatterWithVerify<double[][]?>().Deserialize(ref reader, options) is { } axes ? new(axes) : null;
    }
}
