using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The posterior predictive of new observations at a tile of targets, one target at a time.</summary>
/// <remarks>For one draw it is normal, and jointly so across responses; over the draws it is a mixture of those normals.</remarks>
internal sealed class TilePredictor : IDisposable
{
    private readonly Coregionalisation _model;
    private readonly Site[] _targets;
    private readonly double[][][] _covariates;
    private readonly PartPredictive[] _parts;
    private readonly double[][] _means;
    private readonly double[][] _variances;
    private readonly NormalMixture[] _mixtures;
    private readonly AlignedBuffer _covariances;
    private readonly double[] _scratch;
    private int _target;

    /// <param name="covariates">For each response, the columns of its design at the targets, without the earlier responses.</param>
    /// <param name="watchers">For each response, what sees each draw's predictive of its own part.</param>
    public TilePredictor(
        Coregionalisation model,
        Site[] targets,
        double[][][] covariates,
        Action<int, DrawPredictive>[]? watchers = null,
        CancellationToken cancellation = default
    )
    {
        _model = model;
        _targets = targets;
        _covariates = covariates;
        _parts =
        [
            .. model.Fits.Select((fit, j) => new PartPredictive(fit, model.Weights, targets, covariates[j], watchers?[j], cancellation)),
        ];
        _means = [.. _parts.Select(_ => new double[model.DrawCount])];
        _variances = [.. _parts.Select(_ => new double[model.DrawCount])];
        _mixtures = [.. _parts.Select(_ => new NormalMixture(model.Weights))];
        _covariances = new AlignedBuffer(model.DrawCount);
        _scratch = new double[model.DrawCount];
    }

    /// <summary>The predictive of a response at the current target, on the formula's scale.</summary>
    public NormalMixture this[int response] => _mixtures[response];

    public void MoveTo(int target)
    {
        _target = target;
        for (int j = 0; j < _parts.Length; j++)
        {
            _parts[j].Read(target, _means[j], _variances[j]);
            _model.Combine(j, _means, _mixtures[j].Means);
            _model.Covariance(j, j, _variances, _mixtures[j].Variances, _scratch);
            if (ObservedAt(target, j) is double observed)
            {
                Array.Clear(_variances[j]);
                _mixtures[j].Means.Fill(observed);
                _mixtures[j].Variances.Clear();
            }

            _mixtures[j].Prepare();
        }
    }

    /// <summary>Each draw's covariance of response j with an earlier one, padded as the mixtures are.</summary>
    public ReadOnlySpan<double> Covariances(int j, int earlier)
    {
        _model.Covariance(j, earlier, _variances, _covariances.Span[.._model.DrawCount], _scratch);
        return _covariances.Span;
    }

    /// <summary>The posterior mean and standard deviation of a response's own spatial effect, which has no nugget.</summary>
    public (double Mean, double Sd) SpatialEffect(int response) => _parts[response].SpatialEffect(_target);

    public void Dispose() => Array.ForEach(_parts, part => part.Dispose());

    /// <summary>Without a nugget, the prediction at a station is its value. Rounding must not move that across a class bound.</summary>
    private double? ObservedAt(int target, int j)
    {
        SpatialModel model = _model.Fits[j].Model;
        int row = model.Priors.Nugget || _model.Fits[j].Fields is not null ? -1 : Array.IndexOf(model.Sites, _targets[target]);
        return
            row >= 0
            && Enumerable.Range(0, model.Covariates).All(c => model.Design[c][row] == _covariates[j][c][target])
            && Enumerable.Range(0, model.Parents).All(k => ObservedAt(target, k) == model.Design[model.Covariates + k][row])
            ? model.Response[row]
            : null;
    }
}
