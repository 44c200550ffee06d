using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A model made ready to fill matrices, with each response scaled so that an observation has variance 1.</summary>
internal sealed class CovarianceFunction
{
    private readonly Term[] _continuous;

    /// <param name="region">A box that holds the observations. Only an unbounded structure needs it.</param>
    public CovarianceFunction(CovarianceModel model, Box region = default)
    {
        CovarianceModel bounded = model.Map(structure => structure.BoundedOver(region));
        Scales = [.. Enumerable.Range(0, model.Responses).Select(a => Math.Sqrt(bounded.Variance(a)))];
        double[,] Scaled(Func<int, int, double> sill) => SillMatrix.Of(Scales.Length, (a, b) => sill(a, b) / (Scales[a] * Scales[b]));
        Nugget = Scaled((a, b) => model.SillOf(StructureKind.Nugget, a, b));
        Error = Scaled((a, b) => model.SillOf(StructureKind.Error, a, b));
        _continuous =
        [
            .. bounded
                .Structures.Where(structure => !structure.Family.IsNoise)
                .Select(s => new Term(s.Family.Correlation!.ForLags(s.Shape), s.Metric, Scaled((a, b) => s.Sill[a, b]))),
        ];
    }

    /// <summary>The standard deviation by which each response is divided.</summary>
    public double[] Scales { get; }

    public double[,] Nugget { get; }

    public double[,] Error { get; }

    /// <summary>Adds a multiple of the covariances of two responses, without white noise, to whole vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(int a, int b, in Lags lags, double weight, Span<double> destination)
    {
        foreach (Term term in _continuous)
        {
            term.Kernel.Add(lags, term.Metric, weight * term.Sill[a, b], destination);
        }
    }

    private sealed record Term(ILagKernel Kernel, Metric Metric, double[,] Sill);
}
