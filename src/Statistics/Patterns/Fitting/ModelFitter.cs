using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Gibbs;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>A fit, and the quadrature points behind it.</summary>
/// <param name="Sites">For each block, where its points are.</param>
/// <param name="Trend">The exponential of the trend alone at every event, type by type.</param>
internal sealed record FittedModel(LogLinearFit Fit, IReadOnlyList<DesignBlock> Blocks, IReadOnlyList<Site[]> Sites, double[] Trend);

/// <summary>Fits a Poisson process by likelihood, or a Gibbs process by Besag's pseudolikelihood (Baddeley and Turner 2000).</summary>
/// <remarks>
/// The coefficients are the trend's, then one for each type after the first, then the interaction's. Threads may share one.
/// </remarks>
/// <param name="border">Points nearer than this to the boundary only serve as neighbours.</param>
internal sealed class ModelFitter(Quadrature quadrature, Interaction? interaction, double border)
{
    private readonly bool[] _innerNodes = Array.ConvertAll(quadrature.Nodes, node => border == 0 || IsInner(quadrature, node, border));

    public Quadrature Quadrature => quadrature;

    public FittedModel Fit(Pattern pattern, double[]? start, CancellationToken cancellation)
    {
        LivePattern? live = interaction is null ? null : LivePattern.Of(pattern, quadrature.Window.Bounds, interaction.Reach);
        List<DesignBlock> blocks = [];
        List<DesignBlock> trends = [];
        List<Site[]> sites = [];
        int first = 0;
        foreach ((int type, Site[] events) in pattern.Types.Index())
        {
            double[][] trend = quadrature.Trend(events);
            Patch(trend, events);
            trends.Add(new(trend, new double[events.Length], true));
            (double[] eventWeights, double[] nodeWeights) = quadrature.Weights(events);
            int[] inner = [.. Enumerable.Range(0, events.Length).Where(i => border == 0 || IsInner(quadrature, events[i], border))];
            T[] Inner<T>(T[] values) => inner.Length == values.Length ? values : Array.ConvertAll(inner, i => values[i]);
            sites.AddRange(Inner(events), quadrature.Nodes);
            blocks.Add(
                Block([.. trend.Select(Inner)], Inner(eventWeights), Inner(events), type, live, Array.ConvertAll(inner, i => first + i))
            );
            cancellation.ThrowIfCancellationRequested();
            blocks.Add(Block(quadrature.Columns, nodeWeights, quadrature.Nodes, type, live, null));
            first += events.Length;
        }

        LogLinearFit fit = LogLinearFit.Maximise(blocks, start, cancellation);
        return new(fit, blocks, sites, [.. trends.SelectMany(trend => trend.Intensity(fit.Coefficients[..trend.Columns.Count]))]);
    }

    private static bool IsInner(Quadrature quadrature, Site site, double border) =>
        quadrature.Window.Distance(site, border) >= border * (1 - EventIndex.Slack) && quadrature.Window.Contains(site);

    /// <summary>
    /// A simulated event can fall just off a covariate's raster, in a cell whose centre is on it. It takes that centre's values.
    /// </summary>
    private void Patch(double[][] trend, Site[] events)
    {
        int[] complete = Quadrature.Complete(trend);
        foreach (int i in complete.Length == events.Length ? [] : Enumerable.Range(0, events.Length).Except(complete))
        {
            int node = Math.Max(0, Array.BinarySearch(quadrature.Cells, quadrature.Grid.NearestCell(events[i])));
            for (int k = 0; k < trend.Length; k++)
            {
                trend[k][i] = quadrature.Columns[k][node];
            }
        }
    }

    /// <param name="numbers">The events' numbers in the live pattern; null for dummy points.</param>
    [MethodImpl(Simd.Hot)]
    private DesignBlock Block(double[][] trend, double[] weights, Site[] sites, int type, LivePattern? live, int[]? numbers)
    {
        if (interaction is null)
        {
            return new(trend, weights, numbers is not null);
        }

        double[][] statistics = [.. Enumerable.Range(0, interaction.Count).Select(_ => new double[sites.Length])];
        Span<double> values = stackalloc double[interaction.Count];
        for (int i = 0; i < sites.Length; i++)
        {
            bool counts =
                (numbers is not null || _innerNodes[i]) && interaction.TryStatistics(live!, sites[i], type, numbers?[i] ?? -1, values);
            weights[i] *= counts ? 1 : 0;
            for (int k = 0; counts && k < values.Length; k++)
            {
                statistics[k][i] = values[k];
            }
        }

        double[] none = interaction.Types > 1 ? new double[sites.Length] : [];
        return new(
            [.. trend, .. Enumerable.Range(1, interaction.Types - 1).Select(other => other == type ? trend[0] : none), .. statistics],
            weights,
            numbers is not null
        );
    }
}
