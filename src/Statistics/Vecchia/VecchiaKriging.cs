using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Nearly global kriging of one response from very many observations.</summary>
/// <remarks>
/// The trend is estimated once, by generalised least squares under the approximation. Each target kriges the residuals from its
/// nearest observations, and from the nearest of the first quarter, sixteenth and so on of the max-min order. In a gap the nearest lie
/// all on one side; the sparser ones surround it. No target depends on another, so tiles need no order.
/// </remarks>
internal sealed class VecchiaKriging : IKriging
{
    private const int Thinning = 4;

    private readonly Observations _source;
    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;
    private readonly (NeighbourTree Tree, int Count)[] _levels;
    private readonly double[][] _design;
    private readonly double[] _factor,
        _coefficients,
        _residuals;

    /// <summary>Each row's place in the max-min order.</summary>
    private readonly int[] _places;

    public VecchiaKriging(Observations observations, CovarianceModel model, int neighbours)
    {
        var sets = new ConditioningSets(observations, neighbours);
        ObservedResponse response = sets.Data.Responses[0];
        (_source, _design, _stack) = (observations, response.Design, new(sets.Data with { Responses = [response with { Design = [] }] }));
        _covariance = new CovarianceFunction(model, _stack.Bounds);
        _levels = [.. Levels(_stack.Count, neighbours).Select(level => (new NeighbourTree(sets.Data.Sites[..level.Sites]), level.Count))];
        _places = [.. Enumerable.Range(0, _stack.Count).OrderBy(place => sets.Order[place])];

        int columns = _design.Length;
        _factor = columns == 0 ? [1] : TermSums.Total(sets.Blocks().Select(block => block.Sum(_covariance, default))).Factor();
        (_coefficients, _residuals) = (_factor[(columns * (columns + 1))..^1], [.. _stack.Parts[0].Deviations]);
        SmallCholesky.SolveUpper(_factor, columns + 1, _coefficients);
        for (int k = 0; k < columns; k++)
        {
            Vectors.AddScaled(_residuals, -_coefficients[k], _design[k]);
        }
    }

    /// <summary>For each level, how many sites it has, and how many of them a target takes.</summary>
    public static IEnumerable<(int Sites, int Count)> Levels(int observations, int neighbours)
    {
        yield return (observations, neighbours);
        for (int sites = observations / Thinning; sites >= neighbours; sites /= Thinning)
        {
            yield return (sites, (neighbours + 1) / 2);
        }
    }

    public Estimates Predict(KrigingTargets targets, CancellationToken cancellation) => Predict(targets, null, cancellation);

    /// <remarks>The trend keeps the row that is left out, which is one among very many.</remarks>
    public Estimates LeaveOneOut(int[] rows, CancellationToken cancellation) =>
        Predict(_source.AsTargets(rows), _places.At(rows), cancellation);

    [MethodImpl(Simd.Hot)]
    private Estimates Predict(KrigingTargets targets, int[]? own, CancellationToken cancellation)
    {
        NeighbourSearch[] searches = [.. _levels.Select(level => new NeighbourSearch(level.Tree, new(level.Count)))];
        int[] chosen = new int[_levels.Sum(level => level.Count)];
        var batch = new NeighbourBatch(_stack, _covariance, chosen.Length);
        var estimates = new Estimates(1, targets.Count);
        double[] priors = targets.PriorVariances(_covariance, 0),
            gap = new double[_design.Length];
        int step = targets.Supports.Length == 1 ? LaneSystems.Lanes : 1;
        for (int first = 0; first < targets.Count; first += step)
        {
            cancellation.ThrowIfCancellationRequested();
            int used = Math.Min(step, targets.Count - first);
            for (int target = first; target < first + used; target++)
            {
                int count = 0;
                foreach (NeighbourSearch search in searches)
                {
                    foreach (int neighbour in search.Around(targets.Sites[target], except: own?[target] ?? -1))
                    {
                        chosen[count] = neighbour;
                        count += chosen.AsSpan(0, count).Contains(neighbour) ? 0 : 1;
                    }
                }

                batch.Set(target - first, 0, chosen.AsSpan(0, count));
            }

            batch.Solve(targets, first, used);
            for (int target = first; target < first + used; target++)
            {
                KrigingWeights solution = batch.Weights(target - first, 0, priors[priors.Length == 1 ? 0 : target]);
                double mean = _stack.Parts[0].Mean + solution.Apply(_residuals);
                for (int k = 0; k < gap.Length; k++)
                {
                    mean += _coefficients[k] * targets.Design[0][k][target];
                    gap[k] = targets.Design[0][k][target] - solution.Apply(_design[k]);
                }

                SmallCholesky.SolveLower(_factor, gap.Length + 1, gap);
                estimates.Set(0, target, mean, solution.Variance + Vectors.Dot(gap, gap), _covariance.Scales[0]);
            }
        }

        estimates.Jitter = batch.GreatestJitter;
        return estimates;
    }
}
