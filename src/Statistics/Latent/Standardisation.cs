using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Latent;

/// <summary>
/// At given hyperparameters θ, a linear map from z to the coefficients and the field, under which their posterior is about N(0, I).
/// </summary>
/// <remarks>
/// The exact joint log density of (θ, z) is <see cref="Evaluate"/> − |z|² / 2. Were the pseudo-data the true likelihood, θ and z would be
/// independent. So θ can move with z held still, and neither holds the other back (Christensen, Roberts and Sköld 2006).
/// </remarks>
internal abstract class Standardisation
{
    private readonly OrthonormalBasis _basis;
    private readonly double _level;
    private double _logConstant;

    protected Standardisation(LatentModel model)
    {
        Model = model;
        _basis = new OrthonormalBasis(model.Field.Design[..model.FixedColumns]);
        _level = model.Field.Response.Average();
        Columns = [.. _basis.Columns, .. model.Field.Design[model.FixedColumns..]];
        Eta = new double[model.Count];
        Slopes = new double[model.Count];
        Weights = new double[model.Count];
        Values = new double[model.Count];
        Gamma = new double[Columns.Length];
        Information = new double[(Columns.Length + 1) * (Columns.Length + 1)];
    }

    public LatentModel Model { get; }

    /// <summary>The length of z. Its first entries are the coefficients'.</summary>
    public abstract int Dimension { get; }

    public Hyperparameters Parameters { get; private set; } = null!;

    /// <summary>At the last z.</summary>
    public double[] Eta { get; }

    /// <summary>The design, with its fixed columns made orthonormal.</summary>
    protected double[][] Columns { get; }

    /// <summary>The pseudo-data's values, less a level that the intercept takes; and their precisions W.</summary>
    protected double[] Values { get; }

    protected double[] Weights { get; }

    /// <summary>The prior precision P of each coefficient.</summary>
    protected double[] Precisions { get; private set; } = [];

    /// <summary>The Gram matrix of [X y] under the pseudo-data's marginal precision, plus P; then its Cholesky factor R.</summary>
    protected double[] Information { get; }

    protected double[] Gamma { get; }

    /// <summary>ℓ′ at the last z.</summary>
    protected double[] Slopes { get; }

    public static Standardisation Of(LatentModel model) =>
        model.Field.Neighbours > 0 ? new SparseStandardisation(model, new(model.Field)) : new ExactStandardisation(model);

    /// <summary>Another for the same model, which shares what never changes.</summary>
    public abstract Standardisation Fork();

    /// <summary>False where a matrix cannot be factorised.</summary>
    public bool TrySet(Hyperparameters parameters, PseudoData pseudo)
    {
        Parameters = parameters;
        Precisions = Model.Precisions(parameters);
        Nuisance nuisance = parameters.Nuisance;
        _logConstant = parameters.LogPrior + Precisions.Where(precision => precision > 0).Sum(Math.Log) / 2;
        for (int i = 0; i < Values.Length; i++)
        {
            Values[i] = pseudo.Values[i] - _level;
            Weights[i] = pseudo.Precisions[i] / Model.Distribution.Spread(Model.Data[i], nuisance);
        }

        if (Model.Distribution.HasDispersion || Model.Distribution.HoldsNugget)
        {
            _logConstant += Model.Data.Sum(datum => Model.Distribution.Constant(datum, nuisance));
        }

        if (Factorise() is not double logWeight)
        {
            return false;
        }

        int p = Gamma.Length;
        for (int c = 0; c < p; c++)
        {
            Information[c * (p + 2)] += Precisions[c];
        }

        // The last pivot is the residual sum of squares, which may be zero; so 1 is added to it.
        Information[^1] += 1;
        if (!SmallCholesky.TryFactorise(Information, p + 1))
        {
            return false;
        }

        _logConstant += logWeight - SmallCholesky.LogDeterminant(Information, p + 1, p);
        return double.IsFinite(_logConstant);
    }

    /// <summary>Sets <see cref="Eta"/>, and gives the log density of (θ, z) plus |z|² / 2.</summary>
    /// <param name="gradient">Receives that function's gradient in z, unless it is empty.</param>
    public double Evaluate(ReadOnlySpan<double> z, Span<double> gradient)
    {
        // γ = R⁻ᵀ(R⁻¹b + z), where R⁻¹b is the last row of the factor.
        int p = Gamma.Length;
        for (int c = 0; c < p; c++)
        {
            Gamma[c] = Information[p * (p + 1) + c] + z[c];
        }

        SmallCholesky.SolveUpper(Information, p + 1, Gamma);
        SetField(z[p..]);
        double value = _logConstant + LogLikelihood() + Correction(z);
        if (!gradient.IsEmpty)
        {
            Differentiate(z, gradient);
        }

        return double.IsNaN(value) ? double.NegativeInfinity : value;
    }

    /// <summary>At the last z, those of the model's own design.</summary>
    public double[] Coefficients()
    {
        double[] coefficients = [.. Gamma];
        _basis.ToCoefficients(coefficients.AsSpan(0, Model.FixedColumns));
        coefficients[0] += _level;
        return coefficients;
    }

    /// <summary>Prepares the field's algebra, and fills <see cref="Information"/> without P.</summary>
    /// <returns>Its own terms of the log density that are free of z; null if it fails.</returns>
    protected abstract double? Factorise();

    /// <summary>Sets <see cref="Eta"/>, less the level, from <see cref="Gamma"/> and the rest of z.</summary>
    protected abstract void SetField(ReadOnlySpan<double> z);

    /// <summary>The terms of <see cref="Evaluate"/> that depend on z, other than the likelihood.</summary>
    protected abstract double Correction(ReadOnlySpan<double> z);

    protected abstract void Differentiate(ReadOnlySpan<double> z, Span<double> gradient);

    [MethodImpl(Simd.Hot)]
    private double LogLikelihood()
    {
        ResponseDistribution distribution = Model.Distribution;
        Nuisance nuisance = Parameters.Nuisance;
        ObservedValue[] data = Model.Data;
        double sum = 0;
        for (int i = 0; i < data.Length; i++)
        {
            Eta[i] += _level;
            LogLikelihood own = distribution.At(data[i], Eta[i], nuisance);
            sum += own.Value;
            Slopes[i] = own.Slope;
        }

        return sum;
    }
}
