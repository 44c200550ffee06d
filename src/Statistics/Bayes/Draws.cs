namespace ActorGeo.Statistics.Bayes;

/// <summary>Posterior draws of one response, chain after chain.</summary>
/// <param name="values">A row a draw: φ, the shape, κ, ξ², the deviance, the jitter, then β. Checkpoints store this layout.</param>
internal sealed class Draws(double[] values, int coefficients)
{
    private const int Leading = 6;

    private readonly int _width = Leading + coefficients;

    public double[] Values => values;

    public int Coefficients => coefficients;

    public int Count => values.Length / _width;

    public static Draws Allocate(int count, int coefficients) => new(new double[count * (Leading + coefficients)], coefficients);

    public CorrelationParameters Correlation(int draw) => new(values[draw * _width], values[draw * _width + 1], values[draw * _width + 2]);

    public double Xi2(int draw) => values[draw * _width + 3];

    public double Deviance(int draw) => values[draw * _width + 4];

    public double Jitter(int draw) => values[draw * _width + 5];

    public Span<double> Beta(int draw) => values.AsSpan(draw * _width + Leading, coefficients);

    public void Set(int draw, CorrelationParameters correlation, double xi2, double deviance, double jitter)
    {
        ReadOnlySpan<double> row = [correlation.Phi, correlation.Shape, correlation.Kappa, xi2, deviance, jitter];
        row.CopyTo(values.AsSpan(draw * _width));
    }

    /// <summary>At most so many draws, evenly spaced.</summary>
    public Draws Thin(int most)
    {
        ArraySegment<double> Kept(int i) => new(values, (int)((long)i * Count / most) * _width, _width);
        return Count <= most ? this : new([.. Enumerable.Range(0, most).SelectMany(i => Kept(i))], coefficients);
    }

    /// <summary>Some quantity at every draw.</summary>
    public double[] Series(Func<int, double> quantity)
    {
        double[] series = new double[Count];
        for (int draw = 0; draw < series.Length; draw++)
        {
            series[draw] = quantity(draw);
        }

        return series;
    }
}
