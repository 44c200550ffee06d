using System.Numerics;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Sequential Gaussian simulation: each site is drawn given the nearest of those drawn before it.</summary>
/// <remarks>
/// The path goes from a coarse scatter of sites to ever finer ones, so that long distances are honoured too. All realisations
/// share it, and so share the weights.
/// </remarks>
internal sealed class SequentialField : IUnitField
{
    public const int Neighbours = 30;

    /// <summary>Given sites have settled the long distances, so fewer neighbours do as well.</summary>
    private const int NeighboursAmongGiven = 18;

    private readonly WeightTable _weights;
    private readonly int _firstStep;
    private readonly int _steps;

    /// <param name="sites">Their plain distances choose the neighbours, so any anisotropy is best undone first.</param>
    /// <param name="given">The leading sites whose values are known. They start the path.</param>
    public SequentialField(Structure structure, Site[] sites, int given = 0)
    {
        var distinct = new DistinctSites(sites);
        _firstStep = given == 0 ? 0 : distinct.Numbers[..given].Max() + 1;
        int[] path = [.. Enumerable.Range(0, _firstStep), .. CoarseToFine(distinct.Sites[_firstStep..]).Select(site => _firstStep + site)];
        int[] stepOf = new int[path.Length];
        for (int step = 0; step < path.Length; step++)
        {
            stepOf[path[step]] = step;
        }

        Rows = stepOf.At(distinct.Numbers);
        _steps = path.Length;
        var observations = new Observations(distinct.Sites.At(path), [new(new double[_steps], [], 0)]);
        var stack = new ObservationStack(observations);
        StructureKind kind = structure.Family.Kind == StructureKind.Unbounded ? StructureKind.Bounded : structure.Family.Kind;
        Structure unit = structure with { Family = structure.Family with { Kind = kind }, Sill = SillMatrix.Of(1, (_, _) => 1) };
        var neighbourhood = new Neighbourhood(given == 0 ? Neighbours : NeighboursAmongGiven);
        var kriging = new LocalKriging(stack, new CovarianceFunction(new([unit]), stack.Bounds), neighbourhood);
        var drawn = KrigingTargets.WithoutTrend(observations.Sites[_firstStep..]);
        Sight Earlier(int[] places) => new(Array.ConvertAll(places, place => _firstStep + place), Earlier: true);
        _weights = new WeightTable(drawn, (places, sink) => kriging.Weigh(drawn.Subset(places), Earlier(places), sink, default));
    }

    public int[] Rows { get; }

    public void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation)
    {
        NormalNoise.Fill(random, panel[(_firstStep * Width)..(_steps * Width)]);
        Correlate(panel, cancellation);
    }

    /// <summary>Turns independent standard normals into realisations. The map is linear.</summary>
    [MethodImpl(Simd.Hot)]
    public void Correlate(Span<double> panel, CancellationToken cancellation)
    {
        _weights.Prepare(cancellation);
        for (int step = _firstStep; step < _steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> row = panel.Slice(step * Width, Width);
            double sd = _weights.Sd(step - _firstStep, 0);
            foreach (ref double value in row)
            {
                value *= sd;
            }

            _weights.AddEstimate(step - _firstStep, 0, panel, row);
        }
    }

    /// <summary>Every 2^k-th site along a k-d tree, for falling k.</summary>
    private static int[] CoarseToFine(Site[] sites)
    {
        if (sites.Length == 0)
        {
            return [];
        }

        int[] along = new NeighbourTree(sites, leafSize: 2).Order;
        int[] path = new int[sites.Length];
        int step = 0;
        for (int stride = 1 << BitOperations.Log2((uint)sites.Length); stride > 0; stride /= 2)
        {
            for (int rank = stride; rank <= along.Length; rank += 2 * stride)
            {
                path[step] = along[rank - 1];
                step++;
            }
        }

        return path;
    }
}
