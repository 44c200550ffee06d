using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Latent;

/// <summary>By dense algebra: z makes a draw from the prior, which kriging conditions on the pseudo-data (Matheron's rule).</summary>
/// <remarks>
/// The field's covariance is vK with K = LLᵀ. Let D = (vW)⁻¹ and A = K + D. With the noise e = W^(−½) z₂, the misfit is
/// u = y − Xγ − √v L z₁ − e, and η = y − e − DA⁻¹u. The density is the pseudo-data's marginal one, times the true likelihood over theirs.
/// </remarks>
internal sealed class ExactStandardisation : Standardisation
{
    private readonly int _count;
    private readonly CorrelationSystem _prior;
    private readonly CorrelationSystem _marginal;
    private readonly double[] _diagonal;
    private readonly double[] _noiseSds;

    /// <summary>y − η.</summary>
    private readonly double[] _errors;
    private readonly double[] _work;
    private readonly double[] _product;
    private double _sd;

    public ExactStandardisation(LatentModel model)
        : base(model)
    {
        _count = model.Count;
        _prior = model.Field.System([], []);
        _marginal = model.Field.System([.. Columns, Values], []);
        _diagonal = new double[_count];
        _noiseSds = new double[_count];
        _errors = new double[_count];
        _work = new double[PanelTriangle.PaddedLength(_count)];
        _product = new double[_work.Length];
    }

    public override int Dimension => Gamma.Length + 2 * _count;

    public override Standardisation Fork() => new ExactStandardisation(Model);

    protected override double? Factorise()
    {
        (CovarianceModel correlation, double variance) = Model.SampledField(Parameters);
        _sd = Math.Sqrt(variance);
        double logDiagonal = 0;
        for (int i = 0; i < _count; i++)
        {
            _noiseSds[i] = 1 / Math.Sqrt(Weights[i]);
            _diagonal[i] = 1 / (variance * Weights[i]);
            logDiagonal += Math.Log(_diagonal[i]);
        }

        if (!_prior.TryFactorise(correlation) || !_marginal.TryFactorise(correlation, _diagonal))
        {
            return null;
        }

        _marginal.Gram(Information);
        for (int i = 0; i < Information.Length; i++)
        {
            Information[i] /= variance;
        }

        // −½ log |vA|, less the pseudo-likelihood's own ½ log |W|.
        return (logDiagonal - _marginal.LogDeterminant()) / 2;
    }

    [MethodImpl(Simd.Hot)]
    protected override void SetField(ReadOnlySpan<double> z)
    {
        z[.._count].CopyTo(_work);
        PanelTriangle.MultiplyLower(_prior.Factor, _work, _product);
        for (int i = 0; i < _count; i++)
        {
            _errors[i] = _noiseSds[i] * z[_count + i];
            _work[i] = Values[i] - _sd * _product[i] - _errors[i];
        }

        for (int c = 0; c < Gamma.Length; c++)
        {
            Vectors.AddScaled(_work.AsSpan(0, _count), -Gamma[c], Columns[c]);
        }

        PanelTriangle.Solve(_marginal.Factor, _work);
        for (int i = 0; i < _count; i++)
        {
            _errors[i] += _diagonal[i] * _work[i];
            Eta[i] = Values[i] - _errors[i];
        }
    }

    /// <remarks>½ Σ W (y − η)², less half the residual sum of squares.</remarks>
    [MethodImpl(Simd.Hot)]
    protected override double Correction(ReadOnlySpan<double> z)
    {
        double sum = -Information[^1] * Information[^1];
        for (int i = 0; i < _count; i++)
        {
            sum += Weights[i] * _errors[i] * _errors[i];
        }

        return sum / 2;
    }

    /// <remarks>For the gradient g in η, let a = A⁻¹Dg. Then those in γ, z₁ and z₂ are Xᵀa, √v Lᵀa and W^(−½)(a − g).</remarks>
    [MethodImpl(Simd.Hot)]
    protected override void Differentiate(ReadOnlySpan<double> z, Span<double> gradient)
    {
        int p = Gamma.Length;
        for (int i = 0; i < _count; i++)
        {
            Slopes[i] -= Weights[i] * _errors[i];
            _work[i] = _diagonal[i] * Slopes[i];
        }

        PanelTriangle.Solve(_marginal.Factor, _work);
        PanelTriangle.MultiplyUpper(_prior.Factor, _work, _product);
        for (int i = 0; i < _count; i++)
        {
            gradient[p + i] = _sd * _product[i];
            gradient[p + _count + i] = _noiseSds[i] * (_work[i] - Slopes[i]);
        }

        for (int c = 0; c < p; c++)
        {
            gradient[c] = Vectors.Dot(Columns[c], _work.AsSpan(0, _count));
        }

        SmallCholesky.SolveLower(Information, p + 1, gradient[..p]);
    }
}
