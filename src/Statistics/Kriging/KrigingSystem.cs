using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Kriging;

/// <summary>C = LLᵀ among all the observations, bordered by Q, the orthonormal whitened design, and by the whitened residuals r.</summary>
internal sealed class KrigingSystem
{
    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;

    /// <param name="storage">The factor of an earlier system of the same observations, to be overwritten.</param>
    /// <exception cref="ArithmeticException">No jitter suffices, which a valid model does not bring about.</exception>
    public KrigingSystem(ObservationStack stack, CovarianceFunction covariance, PanelCholesky? storage = null)
    {
        _stack = stack;
        _covariance = covariance;
        Factor = storage ?? new PanelCholesky(stack.Count, stack.TrendColumns + 1);
        Jitter = Factorise();

        // Factorising has whitened the border. It is replaced by Q and r, so that solving for a target projects it onto them.
        double[][] border = [.. Enumerable.Range(0, stack.TrendColumns + 1).Select(ReadBorder)];
        Trend = new WhitenedTrend(border[..^1], border[^1]);
        foreach ((int c, double[] column) in border.Index())
        {
            Scatter(column, Border(c));
        }
    }

    public PanelCholesky Factor { get; }

    public WhitenedTrend Trend { get; }

    public double Jitter { get; }

    /// <summary>Writes values down a column of a panel.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Scatter(ReadOnlySpan<double> values, Span<double> column)
    {
        for (int i = 0; i < values.Length; i++)
        {
            column[i * Width] = values[i];
        }
    }

    /// <summary>Makes room for <see cref="Covariances"/>.</summary>
    public AlignedBuffer NewColumn() => new(_stack.Count + Simd.MaxLanes);

    /// <summary>The covariances between each entry and a response at a target.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<double> Covariances(KrigingTargets targets, int target, int a, Span<double> column)
    {
        Site site = targets.Sites[target];
        int[] coincident = targets.Quantity == Quantity.Value ? _stack.RowsAt(site) : [];
        for (int b = 0; b < _stack.Parts.Length; b++)
        {
            ObservationStack.Part part = _stack.Parts[b];
            Span<double> own = column.Slice(part.First, part.X.Length);
            own.Clear();
            targets.SupportOf(target).AddCovariances(_covariance, a, b, part.LagsFrom(site), own);
            foreach (int row in coincident)
            {
                if (part.IndexOf(row) is >= 0 and int i)
                {
                    own[i] += _covariance.Nugget[a, b] / coincident.Length;
                }
            }
        }

        return column[.._stack.Count];
    }

    private double Factorise()
    {
        foreach (double jitter in Covariance.Jitter.Steps)
        {
            Fill();
            if (Factor.TryFactorise(1 + jitter, Covariance.Jitter.LeastPivot))
            {
                return jitter;
            }
        }

        throw new ArithmeticException("The covariance matrix of the observations is not positive definite.");
    }

    [MethodImpl(Simd.Hot)]
    private void Fill()
    {
        Factor.Storage.Clear();
        Span<double> column = new double[_stack.Count + Simd.MaxLanes];
        for (int a = 0; a < _stack.Parts.Length; a++)
        {
            ObservationStack.Part part = _stack.Parts[a];
            for (int j = 0; j < part.Count; j++)
            {
                for (int b = 0; b <= a; b++)
                {
                    ObservationStack.Part other = _stack.Parts[b];
                    Span<double> own = column.Slice(other.First, Simd.Pad(b < a ? other.Count : j));
                    own.Clear();
                    _covariance.Add(a, b, other.LagsFrom(part.Sites[j]), 1, own);

                    // Two responses of one row share their white noise.
                    if (b < a && other.IndexOf(part.Rows[j]) is >= 0 and int twin)
                    {
                        own[twin] += _covariance.Nugget[a, b] + _covariance.Error[a, b];
                    }
                }

                Scatter(column[..(part.First + j)], Factor.Storage[Factor.IndexOf(0, part.First + j)..]);
                Border(_stack.TrendColumns)[(part.First + j) * Width] = part.Deviations[j] / _covariance.Scales[a];
            }

            for (int c = 0; c < part.Design.Length && part.Count > 0; c++)
            {
                Scatter(part.Design[c], Border(part.FirstColumn + c)[(part.First * Width)..]);
            }
        }
    }

    private Span<double> Border(int column) => Factor.Storage[Factor.IndexOf(0, Factor.Rows + column)..];

    private double[] ReadBorder(int column)
    {
        Span<double> border = Border(column);
        double[] values = new double[_stack.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = border[i * Width];
        }

        return values;
    }
}
