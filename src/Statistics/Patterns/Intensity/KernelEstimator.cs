using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>λ(u) = Σ k(u − x_i) / e(u), where e(u) is the kernel's mass inside the window. Threads may share one.</summary>
internal sealed class KernelEstimator(Window window, SmoothingKernel kernel)
{
    /// <summary>Keeps a lattice within 64 MB.</summary>
    private const double MostNodes = 8e6;

    /// <summary>With more nodes for each event and site, the kernel is narrow, and its few neighbours are summed directly.</summary>
    private const double MostNodesPerPoint = 8;

    /// <summary>Of the kernel's peak. The lattice errs by 1e-8 of the peak, so a sum above this keeps six digits.</summary>
    private const double LeastTrustedSum = 1e-2;

    private readonly Lazy<EdgeMass> _mass = new(() => new EdgeMass(window, kernel));

    public SmoothingKernel Kernel => kernel;

    /// <summary>Estimates λ at sites in the window.</summary>
    /// <param name="weights">Of each event's kernel; null if all are 1.</param>
    public double[] At(Site[] events, Site[] sites, CancellationToken cancellation, double[]? weights = null) =>
        _mass.Value.Correct(sites, Sums(events, weights, sites, false, cancellation));

    /// <summary>Estimates λ at each event, from all the others.</summary>
    public double[] LeaveOneOut(Site[] events, CancellationToken cancellation) =>
        _mass.Value.Correct(events, Sums(events, events, true, cancellation));

    /// <summary>Gives Σ k(u − x_i) at each site, without the edge correction.</summary>
    public double[] Sums(Site[] events, Site[] sites, bool leaveOneOut, CancellationToken cancellation) =>
        Sums(events, null, sites, leaveOneOut, cancellation);

    [MethodImpl(Simd.Hot)]
    private double[] Sums(Site[] events, double[]? weights, Site[] sites, bool leaveOneOut, CancellationToken cancellation)
    {
        double mostNodes = Math.Min(MostNodes, MostNodesPerPoint * (events.Length + sites.Length));
        bool wide = kernel.Shape == KernelShape.Gaussian && GaussianLattice.Size(window.Bounds, kernel.Sigma) < mostNodes;
        GaussianLattice? lattice = wide ? new GaussianLattice(events, window.Bounds, kernel.Sigma, weights) : null;
        EventIndex? index = null;
        double[] sums = new double[sites.Length];
        for (int i = 0; i < sites.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            sums[i] = lattice is null ? 0 : lattice.At(sites[i]) - (leaveOneOut ? kernel.Peak : 0);

            // For an isolated event, taking its own kernel away leaves little but the lattice's error.
            if (lattice is null || (leaveOneOut && sums[i] < LeastTrustedSum * kernel.Peak))
            {
                index ??= new EventIndex(events, window.Bounds, kernel.Reach);
                Span<double> squares = index.Search(sites[i], kernel.Reach, leaveOneOut ? i : -1, numbers: weights is not null);
                sums[i] = weights is null ? kernel.Sum(squares) : WeightedSum(squares, index, weights);
            }
        }

        return sums;
    }

    /// <param name="squares">From the index's last search.</param>
    [MethodImpl(Simd.Hot)]
    private double WeightedSum(ReadOnlySpan<double> squares, EventIndex index, double[] weights)
    {
        double sum = 0;
        for (int j = 0; j < squares.Length; j++)
        {
            sum += weights[index[j]] * kernel.Density(squares[j]);
        }

        return sum;
    }
}
