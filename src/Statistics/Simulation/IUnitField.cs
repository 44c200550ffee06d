using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Simulation;

/// <summary>A random field with mean 0 and the correlation of one structure, at fixed sites. Threads may share it.</summary>
internal interface IUnitField
{
    /// <summary>For each site, the row of a panel that holds its values.</summary>
    int[] Rows { get; }

    /// <param name="structure">A structure whose range makes its correlation valid over the sites.</param>
    /// <param name="given">The leading sites whose values are known, and are in the panel before it is drawn.</param>
    static IUnitField Of(Structure structure, Site[] sites, int given)
    {
        if (!Site.AreFlat(sites))
        {
            // Sites that differ only in what the structure ignores are one.
            bool isEverywhere = structure.Family.Kind == StructureKind.Constant;
            Site Seen(Site site) => (isEverywhere ? default : site) with { T = structure.ChangesInTime ? site.T : 0 };
            return new SequentialField(structure, Array.ConvertAll(sites, Seen), given);
        }

        Metric metric = structure.Metric;
        Site origin = sites[0];
        Site[] scaled = Array.ConvertAll(sites, site => metric.Apply(new(site.X - origin.X, site.Y - origin.Y)));
        return Spectrum.Of(structure) is { } spectrum
            ? new SpectralField(spectrum, scaled)
            : new SequentialField(new(structure.Family, structure.Sill, Shape: structure.Shape), scaled, given);
    }

    /// <summary>Fills a panel, which has a row for each site, with an independent realisation in each column.</summary>
    void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation);
}
