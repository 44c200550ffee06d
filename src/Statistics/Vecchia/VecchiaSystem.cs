using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Vecchia's approximation of the correlations of <c>bayes</c>.</summary>
internal sealed class VecchiaSystem(Site[] sites, double[][] columns, CorrelationFamily family, int neighbours) : IWhitening
{
    private readonly TermBlock[] _blocks = [.. new ConditioningSets(AsObservations(sites, columns), neighbours).Blocks()];
    private TermSums _sums = new(0, []);

    public double Jitter => _sums.Jitter;

    /// <summary>Observations whose <see cref="TermBlock.Columns"/> are these.</summary>
    public static Observations AsObservations(Site[] sites, double[][] columns) => new(sites, [new(columns[^1], columns[..^1], 0)]);

    public static CovarianceFunction Correlations(CorrelationFamily family, CorrelationParameters parameters) =>
        TermBlock.Covariance(
            new([
                new(StructureFamily.Nugget, SillMatrix.Of(1, (_, _) => parameters.Kappa)),
                new(
                    StructureFamily.Find(family.Name)!,
                    SillMatrix.Of(1, (_, _) => 1 - parameters.Kappa),
                    1 / parameters.Phi,
                    parameters.Shape
                ),
            ])
        );

    public bool TryFactorise(CorrelationParameters parameters)
    {
        CovarianceFunction correlations = Correlations(family, parameters);
        try
        {
            _sums = TermSums.Total(_blocks.Select(block => block.Sum(correlations, default)));
            return true;
        }
        catch (ArithmeticException)
        {
            return false;
        }
    }

    public double LogDeterminant() => _sums.LogDeterminant;

    public void Gram(Span<double> gram) => _sums.Products.CopyTo(gram);
}
