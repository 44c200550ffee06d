using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>One study's estimates at the targets, folded from its replicates.</summary>
/// <param name="per">The area that they refer to.</param>
internal sealed class IntensityMap(Study study, double sigma, int sites, int replicates, double[] levels, double per)
{
    private BootstrapBands? _bootstrap;

    public Study Study => study;

    public double Sigma => sigma;

    public double[] Estimate { get; private set; } = [];

    public double[] AtEvents { get; private set; } = [];

    /// <summary>The standard error, and the lower and upper bounds; none without replicates.</summary>
    public double[][] Bands { get; private set; } = [];

    /// <summary>Of exceeding each level.</summary>
    public double[][] Chances { get; private set; } = [];

    public void Add(int replicate, double[] estimates)
    {
        estimates = Array.ConvertAll(estimates, estimate => estimate * per);
        if (replicate == 0)
        {
            (Estimate, AtEvents) = (estimates[..sites], estimates[sites..]);
            return;
        }

        BootstrapBands bootstrap = _bootstrap ??= new(sites, MonteCarlo.Rank(replicates, 0.05), levels);
        bootstrap.Add(estimates);
        if (replicate == replicates)
        {
            double[] Map(Func<int, double> value) => [.. Enumerable.Range(0, sites).Select(value)];
            Bands = [Map(bootstrap.StandardError), Map(site => bootstrap.Band(site).Low), Map(site => bootstrap.Band(site).High)];
            (Chances, _bootstrap) = ([.. levels.Select((_, level) => Map(site => bootstrap.ChanceAbove(site, level)))], null);
        }
    }
}
