using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Generalised least squares at one correlation: all that the posterior needs to know of the data there.</summary>
/// <param name="Gram">The Cholesky factor of [Q r]ᵀK⁻¹[Q r], for an orthonormal design Q and the least-squares residual r.</param>
/// <param name="SumOfSquares">S, the generalised residual sum of squares.</param>
/// <param name="LogWeight">−½ log |K| − ½ log |QᵀK⁻¹Q|.</param>
internal sealed record GlsFit(
    CorrelationParameters Parameters,
    double[] Gram,
    double SumOfSquares,
    double LogDeterminant,
    double LogWeight,
    double Jitter
);

/// <summary>With β integrated out, the likelihood is proportional to |K|^(−½) |XᵀK⁻¹X|^(−½) (ξ²)^(−(n − p)/2) exp(−S / 2ξ²).</summary>
internal sealed class IntegratedLikelihood
{
    private readonly SpatialModel _model;
    private readonly OrthonormalBasis _basis;
    private readonly double[] _leastSquares;
    private readonly IWhitening _system;

    public IntegratedLikelihood(SpatialModel model)
    {
        _model = model;
        _basis = new OrthonormalBasis(model.Design);
        if (_basis.FirstDependent is int column)
        {
            throw new ArgumentException($"Column {column + 1} of the design depends on those before it.", nameof(model));
        }

        _leastSquares = new double[model.Design.Length];
        _system = model.Whitening([.. _basis.Columns, _basis.Residual(model.Response, _leastSquares)]);
    }

    /// <summary>A copy for another thread.</summary>
    public IntegratedLikelihood(IntegratedLikelihood other)
    {
        _model = other._model;
        _basis = other._basis;
        _leastSquares = other._leastSquares;
        _system = other._system.Fork();
    }

    public SpatialModel Model => _model;

    public int DegreesOfFreedom => _model.Sites.Length - _model.Design.Length;

    /// <summary>Fits the trend at some parameters; null where the correlation matrix cannot be factorised.</summary>
    public GlsFit? Fit(CorrelationParameters parameters)
    {
        if (!_system.TryFactorise(_model.CorrelationAt(parameters)))
        {
            return null;
        }

        int p = _leastSquares.Length;
        double[] gram = new double[(p + 1) * (p + 1)];
        _system.Gram(gram);
        if (!SmallCholesky.TryFactorise(gram, p + 1))
        {
            return null;
        }

        double logDeterminant = _system.LogDeterminant();
        double logWeight = -logDeterminant / 2 - SmallCholesky.LogDeterminant(gram, p + 1, p);
        return new GlsFit(parameters, gram, gram[^1] * gram[^1], logDeterminant, logWeight, _system.Jitter);
    }

    /// <summary>Draws β from its normal conditional, and returns the deviance there.</summary>
    public double DrawCoefficients(GlsFit fit, double xi2, RandomStream random, Span<double> beta)
    {
        int p = beta.Length;
        double squares = fit.SumOfSquares / xi2;
        for (int c = 0; c < p; c++)
        {
            double z = random.Normal();
            squares += z * z;
            beta[c] = fit.Gram[p * (p + 1) + c] + Math.Sqrt(xi2) * z;
        }

        SmallCholesky.SolveUpper(fit.Gram, p + 1, beta);
        Vectors.AddScaled(beta, 1, _leastSquares);
        _basis.ToCoefficients(beta);
        return Deviance(_model.Sites.Length, xi2, fit.LogDeterminant, squares);
    }

    /// <summary>−2 log N(y; Xβ, ξ²K), given log |K| and the quadratic form (y − Xβ)ᵀK⁻¹(y − Xβ) / ξ².</summary>
    public static double Deviance(int sites, double xi2, double logDeterminant, double squares) =>
        sites * (2 * Constants.LogSqrt2Pi + Math.Log(xi2)) + logDeterminant + squares;
}
