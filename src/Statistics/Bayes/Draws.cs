using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Vecchia;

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
    public Draws Thin(int most) =>
        Count <= most
            ? this
            : new(
                [
                    .. Enumerable
                        .Range(0, most)
                        .SelectMany(i => new ArraySegment<double>(values, (int)((long)i * Count / most) * _width, _width)),
                ],
                coefficients
            );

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

internal sealed record FittedModel(SpatialModel Model, Draws Draws)
{
    private readonly Lazy<Surroundings> _surroundings = new(() =>
        new(Model.Sites, MaxMinOrder.Of(Model.Sites), Model.Neighbours, Metric.Plain)
    );

    /// <summary>For a model in Vecchia's approximation.</summary>
    public Surroundings Surroundings => _surroundings.Value;

    /// <summary>Brings a system to a draw's correlation; false when the draw before had the same one, so that nothing changed.</summary>
    public bool Advance(CorrelationSystem system, int draw)
    {
        if (draw > 0 && Draws.Correlation(draw) == Draws.Correlation(draw - 1))
        {
            return false;
        }

        return system.TryFactorise(Draws.Correlation(draw))
            ? true
            : throw new ArithmeticException($"The correlation matrix of draw {draw + 1} is not positive definite.");
    }
}
