using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A model made ready to fill matrices, with each response scaled so that an observation has variance 1.</summary>
internal sealed class CovarianceFunction
{
    /// <summary>Lags beyond the plane are measured so many at a time.</summary>
    private const int Run = 256;

    private static readonly double[] Zeros = new double[Run];

    private readonly Term[] _continuous;

    /// <param name="region">A box that holds the observations. Only an unbounded structure needs it.</param>
    public CovarianceFunction(CovarianceModel model, Box region = default)
    {
        Model = model;
        CovarianceModel bounded = model.Map(structure => structure.BoundedOver(region));
        Scales = [.. Enumerable.Range(0, model.Responses).Select(a => Math.Sqrt(bounded.Variance(a)))];
        double[,] Scaled(Func<int, int, double> sill) => SillMatrix.Of(Scales.Length, (a, b) => sill(a, b) / (Scales[a] * Scales[b]));
        Nugget = Scaled((a, b) => model.SillOf(StructureKind.Nugget, a, b));
        Error = Scaled((a, b) => model.SillOf(StructureKind.Error, a, b));
        _continuous =
        [
            .. bounded
                .Structures.Where(structure => !structure.Family.IsNoise)
                .Select(s => new Term(s, Scaled((a, b) => s.Sill[a, b]))),
        ];
    }

    public CovarianceModel Model { get; }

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
            if (lags.IsFlat)
            {
                term.Kernel.Add(lags, term.Metric, weight * term.Sill[a, b], destination);
            }
            else
            {
                AddBeyondPlane(term, lags, weight * term.Sill[a, b], destination);
            }
        }
    }

    /// <summary>Adds scale × ρ(length) × (λ + (1 − λ) ρₜ(|u| / range)). A kernel is given each length as a lag along one axis.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddBeyondPlane(Term term, in Lags lags, double scale, Span<double> destination)
    {
        int count = Simd.Pad(destination.Length);
        int most = Math.Min(Run, count);
        Span<double> scratch = stackalloc double[3 * most];
        for (int first = 0; first < count; first += Run)
        {
            Span<double> sums = destination.Slice(first, Math.Min(Run, count - first));
            Span<double> lengths = scratch[..sums.Length];
            Span<double> durations = scratch.Slice(most, sums.Length);
            lags.Measure(term.Metric, term.Structure.Speed * term.Structure.Decay, first, lengths, durations);
            if (term.Structure.Time is not { } time)
            {
                term.Kernel.Add(new Lags(lengths, Zeros, default), Metric.Plain, scale, sums);
                continue;
            }

            Span<double> inSpace = scratch.Slice(2 * most, sums.Length);
            inSpace.Clear();
            term.Kernel.Add(new Lags(lengths, Zeros, default), Metric.Plain, scale, inSpace);

            Span<double> inTime = lengths;
            inTime.Fill(time.Persistence);
            term.TimeKernel!.Add(new Lags(durations, Zeros, default), new(1 / time.Range, 0, 0, 0), 1 - time.Persistence, inTime);
            Vectors.AddProduct(sums, inSpace, inTime);
        }
    }

    private sealed record Term(Structure Structure, double[,] Sill)
    {
        public Metric Metric { get; } = Structure.Metric;

        public ILagKernel Kernel { get; } = Structure.Family.Correlation!.ForLags(Structure.Shape);

        public ILagKernel? TimeKernel { get; } = Structure.Time?.Family.ForLags(Structure.Time.Shape);
    }
}
