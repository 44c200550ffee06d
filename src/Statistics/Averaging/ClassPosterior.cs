using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;
using ActorGeo.Statistics.Variograms;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Averaging;

/// <summary>What one response says of one <see cref="ModelClass"/>.</summary>
/// <param name="LogEvidence">The logarithm of the marginal likelihood, up to a constant that all classes share.</param>
/// <param name="Mode">The most probable model.</param>
/// <param name="Deviance">−2 times the logarithm of its restricted likelihood.</param>
/// <param name="Draws">Equally probable models, from the smoothest among neighbours to the roughest.</param>
internal sealed record ClassFit(double LogEvidence, CovarianceModel Mode, double Deviance, CovarianceModel[] Draws);

/// <summary>The posterior of a class's parameters, by importance sampling from Laplace's approximation.</summary>
/// <remarks>
/// With a flat prior on the trend and on log σ², the likelihood of a correlation matrix R is the restricted one, which is proportional to
/// |R|^(−½) |XᵀR⁻¹X|^(−½) S^(−(n − p)/2) for the generalised residual sum of squares S. A prediction given R is Student's t. A model here
/// gets the sill S / (n − p − 2), so that its normal prediction has the variance of that t.
/// </remarks>
internal sealed class ClassPosterior
{
    private const int DrawCount = 24;

    private readonly ModelClass _class;
    private readonly Func<CovarianceModel, LikelihoodParts> _parts;
    private readonly LikelihoodFit _likelihood;
    private readonly int _freedom;
    private readonly double _usualRange;
    private readonly double _spacing;
    private readonly CancellationToken _cancellation;

    /// <param name="neighbours">Of Vecchia's approximation; 0 for exact algebra.</param>
    public ClassPosterior(Observations data, ModelClass modelClass, int neighbours, CancellationToken cancellation = default)
    {
        _class = modelClass;
        _usualRange = ModelClass.UsualRange(data.Sites);
        _spacing = 2 * _usualRange / Math.Sqrt(data.Sites.Length);
        _cancellation = cancellation;
        _parts = neighbours == 0 ? LikelihoodFit.Exact(data) : LikelihoodFit.Approximate(data, neighbours);
        _likelihood = new(LikelihoodScope.Of(data, _usualRange, restricted: true), modelClass.Template);
        _freedom = data.Sites.Length - data.Responses[0].Design.Length;
    }

    /// <param name="candidates">Of each of two rounds of importance sampling; with none, Laplace's approximation is used as it is.</param>
    public ClassFit Fit(int candidates, RandomStream random)
    {
        int dimension = _class.Dimension;
        double[] start = new double[dimension];
        MixtureProposal laplace =
            dimension == 0 ? MixtureProposal.About([], []) : ModeFinder.Approximate(position => At(position).LogPosterior, start);
        Point mode = At(laplace.Centre(0));
        if (dimension == 0 || candidates == 0)
        {
            double logWidth = dimension * Constants.LogSqrt2Pi + laplace.LogScale(0);
            return new(mode.LogPosterior + logWidth, mode.Model, mode.Deviance, [mode.Model]);
        }

        var pool = new CandidatePool(dimension, laplace);
        var points = new List<Point>();
        for (int round = 0; round < 2; round++)
        {
            pool.Add(Score(pool.Proposal, candidates, random, points));
        }

        double[] logWeights = pool.LogWeights(points.Count);
        return new(Weighting.LogSum(logWeights), mode.Model, mode.Deviance, Resample(points, Weighting.Normalise(logWeights)));
    }

    /// <summary>A model with this one's correlations, and the sill that this response gives it.</summary>
    public CovarianceModel Rescale(CovarianceModel model) => Rescale(model, _parts(model));

    private Candidates Score(MixtureProposal proposal, int count, RandomStream random, List<Point> points)
    {
        int dimension = _class.Dimension;
        var scored = new Candidates(new double[count * dimension], new double[count], []);
        for (int i = 0; i < count; i++)
        {
            Span<double> position = scored.Positions.AsSpan(i * dimension, dimension);
            proposal.Draw(random, position);
            points.Add(At(position));
            scored.LogTargets[i] = points[^1].LogPosterior;
        }

        return scored;
    }

    /// <summary>Systematic resampling along the semivariance of neighbours, on which a kriging variance depends most.</summary>
    private CovarianceModel[] Resample(List<Point> points, double[] weights)
    {
        double Roughness(int i) =>
            points[i].Model.Semivariance(0, 0, new(_spacing, 0)) + points[i].Model.Semivariance(0, 0, new(0, _spacing));
        int[] order = [.. Enumerable.Range(0, points.Count).Where(i => weights[i] > 1e-9).OrderBy(Roughness)];
        return Array.ConvertAll(Weighting.Systematic(weights.At(order), DrawCount), place => points[order[place]].Model);
    }

    private Point At(ReadOnlySpan<double> position)
    {
        _cancellation.ThrowIfCancellationRequested();
        CovarianceModel unscaled = _class.At(position, _usualRange);
        LikelihoodParts parts = _parts(unscaled);
        double deviance = _likelihood.Deviance(parts);
        double logPrior = -Vectors.Dot(position, position) / 2 - position.Length * Constants.LogSqrt2Pi;
        return new(Rescale(unscaled, parts), deviance, double.IsFinite(deviance) ? logPrior - deviance / 2 : double.NegativeInfinity);
    }

    private CovarianceModel Rescale(CovarianceModel model, LikelihoodParts parts)
    {
        // With one or two degrees of freedom the t has no variance. The floor then keeps the intervals wide and finite.
        double factor = parts.ResidualSquares / Math.Max(_freedom - 2, 0.4);
        return model.Map(structure => structure with { Sill = SillMatrix.Scale(structure.Sill, factor) });
    }

    private sealed record Point(CovarianceModel Model, double Deviance, double LogPosterior);
}
