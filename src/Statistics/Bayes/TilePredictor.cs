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
    private readonly Part[] _parts;
    private readonly double[][] _means;
    private readonly double[][] _variances;
    private readonly NormalMixture[] _mixtures;
    private readonly AlignedBuffer _covariances;
    private readonly double[] _scratch;

    /// <param name="covariates">For each response, the columns of its design at the targets, without the earlier responses.</param>
    public TilePredictor(Coregionalisation model, Site[] targets, double[][][] covariates, CancellationToken cancellation = default)
    {
        _model = model;
        _targets = targets;
        _covariates = covariates;
        _parts = [.. model.Fits.Select(fit => new Part(fit, new KrigedResiduals(fit, targets, cancellation)))];
        _means = [.. _parts.Select(_ => new double[model.DrawCount])];
        _variances = [.. _parts.Select(_ => new double[model.DrawCount])];
        _mixtures = [.. _parts.Select(_ => new NormalMixture(model.DrawCount))];
        _covariances = new AlignedBuffer(model.DrawCount);
        _scratch = new double[model.DrawCount];
    }

    /// <summary>The predictive of a response at the current target, on the formula's scale.</summary>
    public NormalMixture this[int response] => _mixtures[response];

    public void MoveTo(int target)
    {
        for (int j = 0; j < _parts.Length; j++)
        {
            Part part = _parts[j];
            part.MoveTo(target);
            part.Effects.CopyTo(_means[j], 0);
            for (int c = 0; c < part.Fit.Model.Covariates; c++)
            {
                Vectors.AddScaled(_means[j], _covariates[j][c][target], part.Beta[c]);
            }

            Array.Clear(_variances[j]);
            Vectors.AddProduct(_variances[j], part.Xi2, part.Shares);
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
    public (double Mean, double Sd) SpatialEffect(int response)
    {
        Part part = _parts[response];

        // The law of total variance, over the draws. The shares hold the nugget, which is taken out again.
        double mean = Vectors.Dot(part.Effects, part.Ones) / _model.DrawCount;
        double second = (Vectors.Dot(part.Effects, part.Effects) + Vectors.Dot(part.Xi2, part.Shares)) / _model.DrawCount;
        return (mean, Math.Sqrt(Math.Max(0, second - part.MeanNugget - mean * mean)));
    }

    public void Dispose() => Array.ForEach(_parts, part => part.Residuals.Dispose());

    /// <summary>Without a nugget, the prediction at a station is its value. Rounding must not move that across a class bound.</summary>
    private double? ObservedAt(int target, int j)
    {
        SpatialModel model = _parts[j].Fit.Model;
        int row = model.Priors.Nugget ? -1 : Array.IndexOf(model.Sites, _targets[target]);
        return
            row >= 0
            && Enumerable.Range(0, model.Covariates).All(c => model.Design[c][row] == _covariates[j][c][target])
            && Enumerable.Range(0, model.Parents).All(k => ObservedAt(target, k) == model.Design[model.Covariates + k][row])
            ? model.Response[row]
            : null;
    }

    /// <summary>One response's own part, with an array over the draws for each quantity.</summary>
    private sealed record Part(FittedModel Fit, KrigedResiduals Residuals)
    {
        public double[][] Beta { get; } =
        [.. Enumerable.Range(0, Fit.Model.Covariates).Select(c => Fit.Draws.Series(d => Fit.Draws.Beta(d)[c]))];

        public double[] Xi2 { get; } = Fit.Draws.Series(Fit.Draws.Xi2);

        public double[] Ones { get; } = Fit.Draws.Series(_ => 1);

        public double MeanNugget { get; } = Fit.Draws.Series(d => Fit.Draws.Xi2(d) * Fit.Draws.Correlation(d).Kappa).Average();

        public double[] Effects { get; } = new double[Fit.Draws.Count];

        public double[] Shares { get; } = new double[Fit.Draws.Count];

        public void MoveTo(int target) => Residuals.Read(target, Effects, Shares);
    }
}
