using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Generalised least squares under Vecchia's approximation R of the correlations, for any values at the sites.</summary>
internal sealed class VecchiaTrend
{
    /// <summary>The columns of R⁻¹X, in the observations' own order.</summary>
    private readonly double[][] _weighted;

    /// <summary>The Cholesky factor of XᵀR⁻¹X.</summary>
    private readonly double[] _factor;

    public VecchiaTrend(ConditioningSets sets, double[][] design, CovarianceFunction covariance)
    {
        _weighted = Array.ConvertAll(design, column => new double[column.Length]);
        foreach (TermBlock block in design.Length > 0 ? sets.Blocks() : [])
        {
            double[][] columns = block.Columns;
            int[] rows = sets.Order.At(block.Rows);

            // R⁻¹ is the sum over the terms of u uᵀ / variance, where u is 1 at the term and minus the weights at its set.
            [MethodImpl(Simd.Hot)]
            void Add(int term, KrigingWeights solution)
            {
                for (int k = 0; k < _weighted.Length; k++)
                {
                    double share = (columns[k][term] - solution.Apply(columns[k])) / Math.Max(solution.Variance, Jitter.LeastPivot);
                    _weighted[k][rows[term]] += share;
                    for (int i = 0; i < solution.Entries.Length; i++)
                    {
                        _weighted[k][rows[solution.Entries[i]]] -= share * solution.Weights[i];
                    }
                }
            }

            block.Visit(covariance, Add, default);
        }

        double[] information = [.. design.SelectMany(column => _weighted.Select(weighted => Vectors.Dot(column, weighted)))];
        _factor = new TermSums(0, information).Factor();
    }

    /// <summary>β = (XᵀR⁻¹X)⁻¹ XᵀR⁻¹y.</summary>
    public double[] Coefficients(double[] values)
    {
        double[] coefficients = Array.ConvertAll(_weighted, weighted => Vectors.Dot(weighted, values));
        Whiten(coefficients);
        Colour(coefficients);
        return coefficients;
    }

    /// <summary>Overwrites a row of the design with one whose squared length is the variance of the trend there.</summary>
    public void Whiten(Span<double> row) => SmallCholesky.SolveLower(_factor, row.Length, row);

    /// <summary>Overwrites standard normal numbers with errors of the coefficients.</summary>
    public void Colour(Span<double> noise) => SmallCholesky.SolveUpper(_factor, noise.Length, noise);
}
