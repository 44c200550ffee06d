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
    private readonly bool _anisotropyVaries;
    private readonly PanelCholesky _factor;
    private readonly AlignedBuffer _panel;
    private Binding? _binding;
    private TimeFactor? _time;

    /// <param name="leastDecay">With <paramref name="greatestShape"/>, the bounds of the structures that it will be given.</param>
    /// <param name="anisotropyVaries">Whether each model may have its own anisotropy. Lags are then prepared in place of distances.</param>
    public CorrelationSystem(
        Site[] sites,
        double[][] columns,
        Site[] targets,
        double leastDecay,
        double greatestShape,
        bool anisotropyVaries = false
    )
    {
        _anisotropyVaries = anisotropyVaries;
        _sites = sites;
        _columns = columns;
        _targets = targets;
        _leastDecay = leastDecay;
        _greatestShape = greatestShape;
        _factor = new PanelCholesky(sites.Length, columns.Length);
        _panel = new AlignedBuffer(_factor.BorderedRows * PanelWidth);
    }

    public double Jitter { get; private set; }

    public PanelCholesky Factor => _factor;

    public double LogDeterminant() => _factor.LogDeterminant();

    public IWhitening Fork() => new CorrelationSystem(_sites, _columns, _targets, _leastDecay, _greatestShape, _anisotropyVaries);

    /// <exception cref="ArgumentException">The model has no structure with a range, or has several.</exception>
    public bool TryFactorise(CovarianceModel model) => TryFactorise(model, []);

    /// <summary>The same for K plus a diagonal matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryFactorise(CovarianceModel model, ReadOnlySpan<double> diagonal)
    {
        Structure structure = OnlyStructure(model);
        ICorrelationKernel kernel = KernelFor(structure);
        kernel.Set(structure.Decay, structure.Shape, structure.Sill[0, 0] / model.Variance(0));
        if (structure.Time is { } time)
        {
            _time ??= new(Blocks((a, b) => Math.Abs(b.T - a.T)));
            _time.Set(time);
        }

        Span<double> storage = _factor.Storage;
        foreach (double jitter in Covariance.Jitter.Steps)
        {
            // A factorisation that failed has overwritten the matrix.
            kernel.Fill(0, storage);
            _time?.Multiply(0, storage);
            for (int c = 0; c < _columns.Length; c++)
            {
                double[] column = _columns[c];
                for (int i = 0, at = _factor.IndexOf(0, _factor.Rows + c); i < column.Length; i++, at += PanelWidth)
                {
                    storage[at] = column[i];
                }
            }

            Jitter = jitter;
            if (_factor.TryFactorise(1 + jitter, Covariance.Jitter.LeastPivot, diagonal))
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
        _time?.Multiply(panel + 1, _panel.Span);
        _panel.Span[(_factor.Rows * PanelWidth)..].Clear();
        return Solve(quadraticForms);
    }

    /// <summary>As <see cref="SolveTargets"/>, for the unit vectors of some sites: the diagonal of K⁻¹ and −BᵀK⁻¹.</summary>
    public ReadOnlySpan<double> SolveUnitVectors(ReadOnlySpan<int> sites, Span<double> quadraticForms)
    {
        _panel.Span.Clear();
        int first = _sites.Length;
        for (int i = 0; i < sites.Length; i++)
        {
            _panel.Span[sites[i] * PanelWidth + i] = 1;
            first = Math.Min(first, sites[i]);
        }

        return Solve(quadraticForms, zeros: first);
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
        if (_anisotropyVaries)
        {
            if (_binding?.Family != family)
            {
                _binding = new(family, metric, new AnisotropicKernel(family, Blocks((a, b) => b.X - a.X), Blocks((a, b) => b.Y - a.Y)));
            }

            ((AnisotropicKernel)_binding.Kernel).Anisotropy = metric;
        }
        else if (_binding is null || _binding.Family != family || _binding.Metric != metric)
        {
            _binding = new(family, metric, family.Bind(Blocks(metric.Distance), _leastDecay, _greatestShape));
        }

        return _binding.Kernel;
    }

    /// <summary>A measure of each pair of places, laid out as the matrix and the panels are. It is NaN where they have no entry.</summary>
    private double[][] Blocks(Func<Site, Site, double> measure) =>
        [AmongSites(measure), .. _targets.Chunk(PanelWidth).Select(panel => ToTargets(panel, measure))];

    private Span<double> Solve(Span<double> quadraticForms, int zeros = 0)
    {
        _factor.Solve(_panel.Span, quadraticForms, zeros);
        return _panel.Span[(_factor.Rows * PanelWidth)..];
    }

    [MethodImpl(Simd.Hot)]
    private double[] AmongSites(Func<Site, Site, double> measure)
    {
        double[] measures = new double[_factor.Storage.Length];
        Array.Fill(measures, double.NaN);
        for (int j = 0; j < _sites.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                measures[_factor.IndexOf(i, j)] = measure(_sites[i], _sites[j]);
            }
        }

        return measures;
    }

    [MethodImpl(Simd.Hot)]
    private double[] ToTargets(Site[] targets, Func<Site, Site, double> measure)
    {
        double[] measures = new double[_factor.Rows * PanelWidth];
        Array.Fill(measures, double.NaN);
        for (int i = 0; i < _sites.Length; i++)
        {
            for (int t = 0; t < targets.Length; t++)
            {
                measures[i * PanelWidth + t] = measure(_sites[i], targets[t]);
            }
        }

        return measures;
    }

    private sealed record Binding(CorrelationFamily Family, Metric Metric, ICorrelationKernel Kernel);
}
