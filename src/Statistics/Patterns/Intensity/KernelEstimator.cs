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

    /// <summary>Estimates λ at sites in the window.</summary>
    public double[] At(Site[] events, Site[] sites, CancellationToken cancellation) =>
        _mass.Value.Correct(sites, Sums(events, sites, false, cancellation));

    /// <summary>Estimates λ at each event, from all the others.</summary>
    public double[] LeaveOneOut(Site[] events, CancellationToken cancellation) =>
        _mass.Value.Correct(events, Sums(events, events, true, cancellation));

    /// <summary>Gives Σ k(u − x_i) at each site, without the edge correction.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Sums(Site[] events, Site[] sites, bool leaveOneOut, CancellationToken cancellation)
    {
        double mostNodes = Math.Min(MostNodes, MostNodesPerPoint * (events.Length + sites.Length));
        bool wide = kernel.Shape == KernelShape.Gaussian && GaussianLattice.Size(window.Bounds, kernel.Sigma) < mostNodes;
        GaussianLattice? lattice = wide ? new GaussianLattice(events, window.Bounds, kernel.Sigma) : null;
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
                sums[i] = kernel.Sum(index.Search(sites[i], kernel.Reach, leaveOneOut ? i : -1));
            }
        }

        return sums;
    }
}
