using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Kriging;

/// <summary>
/// Global kriging of one response at the points of a small rectangle, at a cost that does not grow with the observations.
/// </summary>
/// <remarks>
/// Within it, the covariance with a far observation is smooth, and Chebyshev's interpolation gives it from its values at a few nodes.
/// So a target's covariances are Vz, where z holds those with the near observations and the nodes' Lagrange weights. The system is
/// solved once for the columns V. A patch is used only if it agrees with the direct solution at a panel of trial points.
/// </remarks>
internal sealed class KrigingPatch
{
    /// <summary>
    /// With the far observations a whole side away, each further node gains a factor of 3 + √8, and these give about 1e-10.
    /// </summary>
    private const int NodesPerSide = 12;

    private const int Nodes = NodesPerSide * NodesPerSide;

    /// <summary>The errors that are allowed in an estimate and in its standard deviation, as a share of that.</summary>
    private const double Tolerance = 1e-7;

    private static readonly double[] Chebyshev = [.. Enumerable.Range(0, NodesPerSide).Select(k => double.CosPi((k + 0.5) / NodesPerSide))];

    /// <summary>For each node, 1 / Π (tₖ − tⱼ) over the others.</summary>
    private static readonly double[] Barycentric =
    [
        .. Chebyshev.Select(node =>
            1 / Chebyshev.Where(other => other != node).Aggregate(1.0, (product, other) => product * (node - other))
        ),
    ];

    private readonly CovarianceFunction _covariance;
    private readonly Box _box;
    private readonly Site[] _near;
    private readonly PanelForm _form;

    private KrigingPatch(KrigingSystem system, ObservationStack stack, CovarianceFunction covariance, Box box, int[] near)
    {
        _covariance = covariance;
        _box = box;
        _near = stack.Parts[0].Sites.At(near);
        var nodes = KrigingTargets.WithoutTrend([.. Chebyshev.SelectMany(u => Chebyshev.Select(v => At(box, u, v)))]);
        AlignedBuffer scratch = system.NewColumn();
        _form = new PanelForm(system.Factor, Nodes + near.Length, (c, column) =>
        {
            if (c >= Nodes)
            {
                column[near[c - Nodes] * Width] = 1;
                return;
            }

            Span<double> covariances = system.Covariances(nodes, c, 0, scratch.Span);
            foreach (int entry in near)
            {
                covariances[entry] = 0;
            }

            KrigingSystem.Scatter(covariances, column);
        });
    }

    /// <summary>
    /// Whether a patch can serve many targets from far fewer columns than observations. Its near ones lie in 8 times its area.
    /// </summary>
    public static bool Pays(int targets, int observations) => Nodes + 8 * observations / Count(targets, observations) < observations / 2.0;

    /// <summary>Cuts a region into patches, where that pays.</summary>
    public static Grid? Layout(Box region, int targets, int observations)
    {
        // The margin keeps the targets on the region's edge inside.
        double count = Count(targets, observations);
        bool pays = region.Area > 0 && Pays(targets, observations);
        return pays ? Grid.Over(region.Grow(1e-6 * region.Diagonal), Math.Sqrt(region.Area / count), 1, (int)count) : null;
    }

    /// <summary>Null where a patch would save little, or is not accurate, as under a covariance that has a kink at its range.</summary>
    public static KrigingPatch? TryBuild(KrigingSystem system, ObservationStack stack, CovarianceFunction covariance, Box box)
    {
        Site[] sites = stack.Parts[0].Sites;
        bool IsNear(Site site) =>
            site.DistanceTo(new(Math.Clamp(site.X, box.X.Low, box.X.High), Math.Clamp(site.Y, box.Y.Low, box.Y.High))) < box.LongerSide;
        int[] near = [.. Enumerable.Range(0, sites.Length).Where(entry => IsNear(sites[entry]))];
        if (Nodes + near.Length > 0.6 * sites.Length || stack.TrendColumns >= Width)
        {
            return null;
        }

        var patch = new KrigingPatch(system, stack, covariance, box, near);
        return patch.Agrees(system) ? patch : null;
    }

    /// <summary>For up to a panel of targets, gives cᵀC⁻¹c and returns the border, as <see cref="PanelCholesky.Solve"/> does.</summary>
    /// <param name="panel">Room for a panel of the whole system.</param>
    [MethodImpl(Simd.Hot)]
    public Span<double> Solve(ReadOnlySpan<Site> targets, Span<double> panel, Span<double> explained)
    {
        Span<double> x = stackalloc double[Width];
        Span<double> y = stackalloc double[Width];
        for (int k = 0; k < Width; k++)
        {
            (x[k], y[k]) = targets[Math.Min(k, targets.Length - 1)];
        }

        Span<double> across = stackalloc double[NodesPerSide * Width];
        Span<double> along = stackalloc double[NodesPerSide * Width];
        LagrangeWeights(x, _box.X, across);
        LagrangeWeights(y, _box.Y, along);
        panel[..(_form.Rows * Width)].Clear();
        for (int node = 0; node < Nodes; node++)
        {
            Vectors.AddProduct(
                panel.Slice(node * Width, Width),
                across[(node / NodesPerSide * Width)..],
                along[(node % NodesPerSide * Width)..]
            );
        }

        for (int i = 0; i < _near.Length; i++)
        {
            _covariance.Add(0, 0, new Lags(x, y, _near[i]), 1, panel.Slice((Nodes + i) * Width, Width));
        }

        _form.Evaluate(panel, explained);
        return panel[(_form.Rows * Width)..];
    }

    /// <summary>Building a patch costs what 350 targets would, and below 12 observations each the nodes outnumber the near ones.</summary>
    private static double Count(int targets, int observations) => Math.Min(observations / 12.0, targets / 3000.0);

    private static Site At(Box box, double u, double v) => new(box.X.Middle + u * box.X.Width / 2, box.Y.Middle + v * box.Y.Width / 2);

    /// <summary>ℓₖ(t) = wₖ Π (t − tⱼ) over the other nodes: the product of those before k, and then that of those after.</summary>
    [MethodImpl(Simd.Hot)]
    private static void LagrangeWeights(ReadOnlySpan<double> coordinates, Interval side, Span<double> weights)
    {
        for (int target = 0; target < Width; target += PortableLanes.Count)
        {
            PortableLanes t = (PortableLanes.Load(ref Simd.Start(coordinates, Width), target) - side.Middle) * (2 / side.Width);
            PortableLanes before = 1.0;
            PortableLanes after = 1.0;
            for (int k = 0; k < NodesPerSide; k++)
            {
                (before * Barycentric[k]).Store(ref weights[k * Width], target);
                before *= t - Chebyshev[k];
            }

            for (int k = NodesPerSide - 1; k >= 0; k--)
            {
                (PortableLanes.Load(ref weights[k * Width], target) * after).Store(ref weights[k * Width], target);
                after *= t - Chebyshev[k];
            }
        }
    }

    /// <summary>The trial points include the corners and the sides, where interpolation is worst.</summary>
    private bool Agrees(KrigingSystem system)
    {
        double[] steps = [-1, -0.52, 0, 0.52, 1];
        var trials = KrigingTargets.WithoutTrend([.. steps.SelectMany(u => steps.Select(v => At(_box, u, v))).Take(Width)]);
        double[] direct = new double[system.Factor.BorderedRows * Width];
        double[] directlyExplained = new double[Width];
        Span<double> column = system.NewColumn().Span;
        for (int k = 0; k < Width; k++)
        {
            KrigingSystem.Scatter(system.Covariances(trials, k, 0, column), direct.AsSpan(k));
        }

        system.Factor.Solve(direct, directlyExplained);
        double[] explained = new double[Width];
        Span<double> border = Solve(trials.Sites, new double[direct.Length], explained);
        bool agrees = true;
        for (int k = 0; k < Width; k++)
        {
            double variance = 1 - _covariance.Error[0, 0] - directlyExplained[k];
            agrees &= Math.Abs(explained[k] - directlyExplained[k]) <= 2 * Tolerance * variance;
            for (int at = k; at < direct.Length - system.Factor.Rows * Width; at += Width)
            {
                agrees &= Math.Abs(border[at] - direct[system.Factor.Rows * Width + at]) <= Tolerance * Math.Sqrt(variance);
            }
        }

        return agrees;
    }
}
