using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Kriging;

/// <summary>Generalised least squares, as the QR factorisation of the whitened design L⁻¹X.</summary>
/// <remarks>A column that depends on those before it is dropped, and a target that would need it gets no estimate.</remarks>
internal sealed class WhitenedTrend
{
    /// <summary>A column is dependent when less than this share of the longest column so far is left of it.</summary>
    public const double Dependent = 1e-9;

    /// <summary>A target may depart by this much from the dependence among the observations.</summary>
    public const double Estimable = 1e-6;

    private readonly double[][] _factor;

    /// <param name="columns">They become Q.</param>
    /// <param name="values">The whitened values. They become the residuals.</param>
    public WhitenedTrend(double[][] columns, double[] values)
    {
        Columns = columns;
        _factor = new double[columns.Length][];
        double longest = 0;
        foreach ((int j, double[] column) in columns.Index())
        {
            longest = Math.Max(longest, Math.Sqrt(Vectors.Dot(column, column)));
            double[] along = Sweep(column, j);
            double norm = Math.Sqrt(Vectors.Dot(column, column));
            norm = norm > Dependent * longest ? norm : 0;
            _factor[j] = [.. along, norm];
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = norm > 0 ? column[i] / norm : 0;
            }
        }

        Coefficients = Sweep(values, columns.Length);
        ResidualSquares = Vectors.Dot(values, values);
    }

    public double[][] Columns { get; }

    /// <summary>The coefficients of the columns of Q. Their errors are independent, with variance 1.</summary>
    public double[] Coefficients { get; }

    public double ResidualSquares { get; }

    /// <summary>log |XᵀC⁻¹X|.</summary>
    public double LogDeterminant => _factor.Sum(column => 2 * Math.Log(column[^1]));

    /// <summary>Turns a row of the design into R⁻ᵀx, which multiplies <see cref="Coefficients"/>; NaN if it is not estimable.</summary>
    public void Express(Span<double> row)
    {
        for (int j = 0; j < row.Length; j++)
        {
            double[] column = _factor[j];
            double rest = row[j];
            for (int i = 0; i < j; i++)
            {
                rest -= column[i] * row[i];
            }

            row[j] =
                column[j] > 0 ? rest / column[j]
                : Math.Abs(rest) < Estimable ? 0
                : double.NaN;
        }
    }

    /// <summary>Removes the first columns of Q from a vector, twice, and gives how much of each.</summary>
    private double[] Sweep(double[] vector, int count)
    {
        double[] along = new double[count];
        for (int step = 0; step < 2 * count; step++)
        {
            double part = Vectors.Dot(Columns[step % count], vector);
            along[step % count] += part;
            Vectors.AddScaled(vector, -part, Columns[step % count]);
        }

        return along;
    }
}
