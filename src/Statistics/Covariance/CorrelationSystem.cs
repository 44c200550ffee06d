using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>
/// The exact correlation matrix K among fixed sites, factorised for one model after another, with columns B to whiten and targets to
/// solve for. It serves a model of one structure and any white noise.
/// </summary>
/// <remarks>
/// The distances are prepared for the structure's family and anisotropy, and are kept while those stay the same. A new range, shape or
/// sill then costs far less than in a <see cref="CovarianceFunction"/>.
/// </remarks>
internal sealed class CorrelationSystem : IWhitening
{
    public const int PanelWidth = PanelKernels.Width;

    private readonly Site[] _sites;
    private readonly double[][] _columns;
    private readonly Site[] _targets;
    private readonly double _leastDecay;
    private readonly double _greatestShape;
    private readonly PanelCholesky _factor;
    private readonly AlignedBuffer _panel;
    private Binding? _binding;

    /// <param name="leastDecay">With <paramref name="greatestShape"/>, the bounds of the structures that it will be given.</param>
    public CorrelationSystem(Site[] sites, double[][] columns, Site[] targets, double leastDecay, double greatestShape)
    {
        _sites = sites;
        _columns = columns;
        _targets = targets;
        _leastDecay = leastDecay;
        _greatestShape = greatestShape;
        _factor = new PanelCholesky(sites.Length, columns.Length);
        _panel = new AlignedBuffer(_factor.BorderedRows * PanelWidth);
    }

    public double Jitter { get; private set; }

    public double LogDeterminant() => _factor.LogDeterminant();

    /// <exception cref="ArgumentException">The model has no structure with a range, or has several.</exception>
    [MethodImpl(Simd.Hot)]
    public bool TryFactorise(CovarianceModel model)
    {
        Structure structure = OnlyStructure(model);
        ICorrelationKernel kernel = KernelFor(structure);
        kernel.Set(structure.Decay, structure.Shape, structure.Sill[0, 0] / model.Variance(0));
        Span<double> storage = _factor.Storage;
        foreach (double jitter in Covariance.Jitter.Steps)
        {
            // A factorisation that failed has overwritten the matrix.
            kernel.Fill(0, storage);
            for (int c = 0; c < _columns.Length; c++)
            {
                double[] column = _columns[c];
                for (int i = 0, at = _factor.IndexOf(0, _factor.Rows + c); i < column.Length; i++, at += PanelWidth)
                {
                    storage[at] = column[i];
                }
            }

            Jitter = jitter;
            if (_factor.TryFactorise(1 + jitter, Covariance.Jitter.LeastPivot))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    public void Gram(Span<double> gram)
    {
        Span<double> storage = _factor.Storage;
        for (int a = 0; a < _columns.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int left = _factor.IndexOf(0, _factor.Rows + a);
                int right = _factor.IndexOf(0, _factor.Rows + b);
                double sum = 0;
                for (int at = 0; at < _factor.Rows * PanelWidth; at += PanelWidth)
                {
                    sum += storage[left + at] * storage[right + at];
                }

                gram[a * _columns.Length + b] = sum;
            }
        }
    }

    /// <summary>For the correlations c of each target in a panel, gives cᵀK⁻¹c and returns −BᵀK⁻¹c, a row for each column of B.</summary>
    public ReadOnlySpan<double> SolveTargets(int panel, Span<double> quadraticForms)
    {
        _binding!.Kernel.Fill(panel + 1, _panel.Span);
        _panel.Span[(_factor.Rows * PanelWidth)..].Clear();
        return Solve(quadraticForms);
    }

    /// <summary>As <see cref="SolveTargets"/>, for the unit vectors of a range of sites: the diagonal of K⁻¹ and −BᵀK⁻¹.</summary>
    public ReadOnlySpan<double> SolveUnitVectors(int first, int count, Span<double> quadraticForms)
    {
        _panel.Span.Clear();
        for (int i = 0; i < count; i++)
        {
            _panel.Span[(first + i) * PanelWidth + i] = 1;
        }

        return Solve(quadraticForms);
    }

    [MethodImpl(Simd.Hot)]
    private static Structure OnlyStructure(CovarianceModel model)
    {
        Structure? found = null;
        int count = 0;
        for (int s = 0; s < model.Structures.Count; s++)
        {
            if (!model.Structures[s].Family.IsNoise)
            {
                found = model.Structures[s];
                count++;
            }
        }

        return count == 1 && found!.Family.Kind == StructureKind.Bounded
            ? found
            : throw new ArgumentException("The model must have one structure with a range, besides its white noise.", nameof(model));
    }

    /// <summary>The kernel's first block is the matrix, and the others are the panels of targets.</summary>
    private ICorrelationKernel KernelFor(Structure structure)
    {
        CorrelationFamily family = structure.Family.Correlation!;
        Metric metric = structure.Anisotropy;
        if (_binding is null || _binding.Family != family || _binding.Metric != metric)
        {
            double[][] blocks = [DistancesAmongSites(metric), .. _targets.Chunk(PanelWidth).Select(panel => DistancesTo(panel, metric))];
            _binding = new(family, metric, family.Bind(blocks, _leastDecay, _greatestShape));
        }

        return _binding.Kernel;
    }

    private Span<double> Solve(Span<double> quadraticForms)
    {
        _factor.Solve(_panel.Span, quadraticForms);
        return _panel.Span[(_factor.Rows * PanelWidth)..];
    }

    private double[] DistancesAmongSites(Metric metric)
    {
        double[] distances = new double[_factor.Storage.Length];
        Array.Fill(distances, double.NaN);
        for (int j = 0; j < _sites.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                distances[_factor.IndexOf(i, j)] = metric.Distance(_sites[i], _sites[j]);
            }
        }

        return distances;
    }

    private double[] DistancesTo(Site[] targets, Metric metric)
    {
        double[] distances = new double[_factor.Rows * PanelWidth];
        Array.Fill(distances, double.NaN);
        for (int i = 0; i < _sites.Length; i++)
        {
            for (int t = 0; t < targets.Length; t++)
            {
                distances[i * PanelWidth + t] = metric.Distance(_sites[i], targets[t]);
            }
        }

        return distances;
    }

    private sealed record Binding(CorrelationFamily Family, Metric Metric, ICorrelationKernel Kernel);
}
