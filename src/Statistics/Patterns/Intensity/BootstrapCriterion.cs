using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>The smoothed bootstrap's integrated squared error, ∫(λ*_σ − λ₀)², at some bandwidths. Threads may share one.</summary>
/// <remarks>After Cowling, Hall and Phillips (1996). A Poisson pattern from the pilot λ₀ is drawn as a count in each cell.</remarks>
internal sealed class BootstrapCriterion
{
    /// <summary>Each bandwidth keeps a table of the grid's size, which this holds to 2 MB.</summary>
    public const int MaxSide = 512;

    /// <summary>Follows the window's outline closely, however wide the kernels are.</summary>
    private const int LeastSide = 128;

    private readonly Grid _grid;
    private readonly SmoothingKernel[] _kernels;

    // For each cell: its area in the window, λ₀, and their product.
    private readonly double[] _areas;
    private readonly double[] _pilot;
    private readonly double[] _expected;

    /// <summary>For each bandwidth, its smoother, and 1 / e in the cells of the window.</summary>
    private readonly Lazy<(GridSmoother Smoother, double[] Correction)>[] _estimators;

    public BootstrapCriterion(Window window, Site[] events, SmoothingKernel pilot, IReadOnlyList<double> sigmas)
    {
        _grid = GridFor(window, Math.Min(pilot.Sigma, sigmas.Min()));
        _areas = Coverage.Areas(window, _grid);
        _pilot = Surface.Smoothed(_grid, _grid.Counts(events), _areas, pilot).Values;
        _expected = [.. _pilot.Zip(_areas, (intensity, area) => intensity * area)];
        _kernels = [.. sigmas.Select(sigma => pilot with { Sigma = sigma })];
        _estimators = [.. _kernels.Select(kernel => new Lazy<(GridSmoother, double[])>(() => Prepare(kernel)))];
    }

    /// <summary>At least 128 cells a side, and no cell wider than the least bandwidth as far as <see cref="MaxSide"/> allows.</summary>
    public static Grid GridFor(Window window, double leastSigma) => Grid.Over(window.Bounds, leastSigma, LeastSide, MaxSide);

    /// <summary>The error of one pattern at every bandwidth.</summary>
    public double[] Replicate(RandomStream random, CancellationToken cancellation)
    {
        var counts = new AlignedBuffer(_grid.Count);
        var scratch = new AlignedBuffer(_grid.Count);
        var sums = new AlignedBuffer(_grid.Count);
        for (int cell = 0; cell < _grid.Count; cell++)
        {
            counts.Span[cell] = _expected[cell] > 0 ? random.Poisson(_expected[cell]) : 0;
        }

        return Array.ConvertAll(_estimators, estimator =>
        {
            cancellation.ThrowIfCancellationRequested();
            estimator.Value.Smoother.Smooth(counts.Span, scratch.Span, sums.Span);
            return SquaredError(sums.Span, estimator.Value.Correction);
        });
    }

    /// <summary>The mean of infinitely many replicates at one bandwidth: the squared bias plus the variance.</summary>
    /// <remarks>By Campbell's theorem, λ*(u) has the mean ∫ k λ₀ / e(u) and the variance ∫ k² λ₀ / e(u)².</remarks>
    public double Exact(int candidate)
    {
        (GridSmoother smoother, double[] correction) = Prepare(_kernels[candidate]);
        double[] variance = new GridSmoother(_grid, _kernels[candidate], power: 2).Smooth(_expected);
        double squaredBias = SquaredError(smoother.Smooth(_expected), correction);
        double integratedVariance = _areas.Select((area, cell) => area * variance[cell] * correction[cell] * correction[cell]).Sum();
        return squaredBias + integratedVariance;
    }

    [MethodImpl(Simd.Hot)]
    private (GridSmoother, double[]) Prepare(SmoothingKernel kernel)
    {
        var smoother = new GridSmoother(_grid, kernel);
        double[] correction = smoother.Smooth(_areas);
        for (int cell = 0; cell < correction.Length; cell++)
        {
            correction[cell] = _areas[cell] > 0 ? 1 / correction[cell] : 0;
        }

        return (smoother, correction);
    }

    /// <summary>Σ (sum / e − λ₀)² × area, over the cells.</summary>
    private double SquaredError(ReadOnlySpan<double> sums, double[] correction) =>
        Simd.IsWide ? SquaredError<WideLanes>(sums, correction) : SquaredError<PortableLanes>(sums, correction);

    [MethodImpl(Simd.Hot)]
    private double SquaredError<T>(ReadOnlySpan<double> sums, double[] correction)
        where T : struct, ILanes<T>
    {
        int count = _grid.Count;
        int cell = 0;
        ref double smooth = ref Simd.Start(sums, count);
        ref double scale = ref Simd.Start(correction, count);
        ref double pilot = ref Simd.Start(_pilot, count);
        ref double areas = ref Simd.Start(_areas, count);
        T total = 0.0;
        for (; cell <= count - T.Count; cell += T.Count)
        {
            T error = T.Load(ref smooth, cell) * T.Load(ref scale, cell) - T.Load(ref pilot, cell);
            total = T.MultiplyAdd(error * error, T.Load(ref areas, cell), total);
        }

        double sum = total.Sum();
        for (; cell < count; cell++)
        {
            sum += Math.Pow(sums[cell] * correction[cell] - _pilot[cell], 2) * _areas[cell];
        }

        return sum;
    }
}
