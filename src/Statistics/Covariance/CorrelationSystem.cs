using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The decay φ, the family's shape, and the nugget's share κ of the variance.</summary>
internal readonly record struct CorrelationParameters(double Phi, double Shape, double Kappa);

/// <summary>
/// K = (1 − κ)H + κI among fixed sites, factorised for one set of parameters after another, with columns B to whiten and
/// targets to solve for.
/// </summary>
internal sealed class CorrelationSystem : IWhitening
{
    public const int PanelWidth = PanelKernels.Width;

    private readonly double[][] _columns;
    private readonly PanelCholesky _factor;
    private readonly ICorrelationKernel _kernel;
    private readonly AlignedBuffer _panel;

    public CorrelationSystem(Site[] sites, double[][] columns, Site[] targets, Func<IReadOnlyList<double[]>, ICorrelationKernel> bind)
    {
        _columns = columns;
        _factor = new PanelCholesky(sites.Length, columns.Length);
        _panel = new AlignedBuffer(_factor.BorderedRows * PanelWidth);
        _kernel = bind([DistancesAmong(sites), .. targets.Chunk(PanelWidth).Select(panel => DistancesTo(panel, sites))]);
    }

    public double Jitter { get; private set; }

    public double LogDeterminant() => _factor.LogDeterminant();

    [MethodImpl(Simd.Hot)]
    public bool TryFactorise(CorrelationParameters parameters)
    {
        _kernel.Set(parameters.Phi, parameters.Shape, 1 - parameters.Kappa);
        Span<double> storage = _factor.Storage;
        foreach (double jitter in Covariance.Jitter.Steps)
        {
            _kernel.Fill(0, storage);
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
                int left = _factor.IndexOf(0, _factor.Rows + a),
                    right = _factor.IndexOf(0, _factor.Rows + b);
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
        _kernel.Fill(panel + 1, _panel.Span);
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

    private Span<double> Solve(Span<double> quadraticForms)
    {
        _factor.Solve(_panel.Span, quadraticForms);
        return _panel.Span[(_factor.Rows * PanelWidth)..];
    }

    private double[] DistancesAmong(Site[] sites)
    {
        double[] distances = new double[_factor.Storage.Length];
        Array.Fill(distances, double.NaN);
        for (int j = 0; j < sites.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                distances[_factor.IndexOf(i, j)] = sites[i].DistanceTo(sites[j]);
            }
        }

        return distances;
    }

    private double[] DistancesTo(Site[] targets, Site[] sites)
    {
        double[] distances = new double[_factor.Rows * PanelWidth];
        Array.Fill(distances, double.NaN);
        for (int i = 0; i < sites.Length; i++)
        {
            for (int t = 0; t < targets.Length; t++)
            {
                distances[i * PanelWidth + t] = sites[i].DistanceTo(targets[t]);
            }
        }

        return distances;
    }
}
