using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Vecchia's approximation of the correlation matrix among fixed sites, for any model with a sill.</summary>
internal sealed class VecchiaSystem : IWhitening
{
    private readonly TermBlock[] _blocks;
    private TermSums _sums = new(0, []);

    public VecchiaSystem(Site[] sites, double[][] columns, int neighbours)
        : this([.. new ConditioningSets(TermBlock.AsObservations(sites, columns), neighbours).Blocks()]) { }

    private VecchiaSystem(TermBlock[] blocks) => _blocks = blocks;

    public double Jitter => _sums.Jitter;

    public bool TryFactorise(CovarianceModel model)
    {
        var correlations = new CovarianceFunction(model);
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

    public IWhitening Fork() => new VecchiaSystem(_blocks);
}
