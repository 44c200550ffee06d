using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Regression;

/// <summary>X = QR by Gram-Schmidt, done twice for each column, which keeps Q orthonormal to rounding error (Giraud et al. 2005).</summary>
/// <remarks>Columns are taken in order, so that the first dependent one can be named.</remarks>
internal sealed class OrthonormalBasis
{
    /// <summary>A column is dependent when less than this share of its length is left of it.</summary>
    private const double Tolerance = 1e-10;

    private readonly List<double[]> _columns = [];
    private readonly double[] _transposedR;
    private readonly int _order;

    public OrthonormalBasis(IReadOnlyList<double[]> design)
    {
        _order = design.Count;
        _transposedR = new double[_order * _order];
        foreach (double[] column in design)
        {
            int j = _columns.Count;
            double[] rest = Residual(column, _transposedR.AsSpan(j * _order, j));
            double norm = Math.Sqrt(Vectors.Dot(rest, rest));
            if (!(norm > Tolerance * Math.Sqrt(Vectors.Dot(column, column))))
            {
                FirstDependent = j;
                return;
            }

            _transposedR[j * _order + j] = norm;
            _columns.Add([.. rest.Select(value => value / norm)]);
        }
    }

    /// <summary>The first column that is a combination of those before it.</summary>
    public int? FirstDependent { get; }

    public IReadOnlyList<double[]> Columns => _columns;

    /// <summary>What least squares leaves of y. Its coordinates in Q are added to <paramref name="coordinates"/>.</summary>
    public double[] Residual(double[] y, Span<double> coordinates)
    {
        double[] rest = [.. y];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < _columns.Count; k++)
            {
                double along = Vectors.Dot(_columns[k], rest);
                coordinates[k] += along;
                Vectors.AddScaled(rest, -along, _columns[k]);
            }
        }

        return rest;
    }

    public double[] Residual(double[] y) => Residual(y, new double[_order]);

    /// <summary>A multiple of the columns of Q at other places, from the design's columns there: XR⁻¹.</summary>
    public double[][] Extend(IReadOnlyList<double[]> design, double scale)
    {
        double[][] columns = new double[_order][];
        for (int j = 0; j < _order; j++)
        {
            double inverse = 1 / _transposedR[j * _order + j];
            columns[j] = new double[design[j].Length];
            Vectors.AddScaled(columns[j], scale * inverse, design[j]);
            for (int k = 0; k < j; k++)
            {
                Vectors.AddScaled(columns[j], -inverse * _transposedR[j * _order + k], columns[k]);
            }
        }

        return columns;
    }

    /// <summary>Turns coordinates in Q into coefficients of X.</summary>
    public void ToCoefficients(Span<double> coordinates) => SmallCholesky.SolveUpper(_transposedR, _order, coordinates);
}
