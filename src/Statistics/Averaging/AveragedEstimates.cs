using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Averaging;

/// <summary>The mixture of some models' kriging, a target at a time, on the formula's scale. Several models have one response.</summary>
internal sealed class AveragedEstimates
{
    private readonly AveragedModel[] _models;
    private readonly Transform[] _transforms;
    private readonly Estimates[] _estimates;
    private readonly (int[] Members, NormalMixture Mixture)[] _scales;
    private readonly TransformedMixture _mixture;
    private readonly bool _isOnePlain;

    /// <param name="estimates">Of each model, on its own scale.</param>
    public AveragedEstimates(AveragedModel[] models, Estimates[] estimates)
    {
        int[][] groups = [.. Enumerable.Range(0, models.Length).GroupBy(m => models[m].Scale).Select(group => group.ToArray())];
        double Total(int[] members) => members.Sum(m => models[m].Weight);
        _models = models;
        _transforms = Array.ConvertAll(models, model => model.Scale.Transform);
        _estimates = estimates;
        _scales = Array.ConvertAll(groups, own => (own, new NormalMixture(Array.ConvertAll(own, m => models[m].Weight / Total(own)))));
        _mixture = new(
            Array.ConvertAll(_scales, own => new TransformedMixture.Part(own.Mixture, _transforms[own.Members[0]], Total(own.Members)))
        );
        _isOnePlain = models is [{ Scale.Power: 1 }];
    }

    /// <summary>The most that was added to the diagonal of a correlation matrix.</summary>
    public double Jitter => _estimates.Max(own => own.Jitter);

    public Adaptation Adaptation => _estimates[0].Adaptation;

    /// <summary>The distribution where it is normal, with a mean of NaN where there is no estimate; null where it is a mixture.</summary>
    /// <remarks>At a site of the data every model gives the datum, and rounding must not spread that over two classes.</remarks>
    public NormalPredictive? NormalAt(int response, int target)
    {
        if (_isOnePlain)
        {
            return Own(0, response, target);
        }

        double sum = 0;
        foreach (Estimates own in _estimates)
        {
            sum += own.Sds[response][target];
        }

        return sum > 0 ? null : new(_transforms[0].Invert(_estimates[0].Means[response][target]) + sum, sum);
    }

    /// <summary>For a target at which it is not normal. The next call overwrites it.</summary>
    public TransformedMixture MixtureAt(int target)
    {
        foreach ((int[] members, NormalMixture mixture) in _scales)
        {
            for (int i = 0; i < members.Length; i++)
            {
                (double mean, double sd) = Own(members[i], 0, target);
                mixture.Means[i] = mean;
                mixture.Variances[i] = sd * sd;
            }

            mixture.Prepare();
        }

        return _mixture;
    }

    /// <summary>log Σ w N(g(z); m, s²) g′(z), for each model's scale g.</summary>
    public double LogDensity(int response, int target, double value)
    {
        double Term(Transform scale, int m) =>
            value <= scale.Floor
                ? double.NegativeInfinity
                : Math.Log(_models[m].Weight) + Own(m, response, target).LogDensity(scale.Apply(value)) + scale.LogSlope(value);
        return _isOnePlain ? Own(0, response, target).LogDensity(value) : Weighting.LogSum([.. _transforms.Select(Term)]);
    }

    private NormalPredictive Own(int m, int response, int target) =>
        new(_estimates[m].Means[response][target], _estimates[m].Sds[response][target]);
}
