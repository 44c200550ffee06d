using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Each draw's predictive at some targets by exact algebra, with the covariates' coefficients integrated out.</summary>
/// <remarks>
/// A draw gives K, ξ², and the coefficients α of the earlier responses, which leave the own part r = y − Σ α y′. Let Q be an orthonormal
/// basis of the covariates, q its row at a target, and c the target's correlations. With RRᵀ = QᵀK⁻¹Q, put w = R⁻¹QᵀK⁻¹r,
/// u = R⁻¹QᵀK⁻¹c and t = R⁻¹q. The spatial effect then has mean cᵀK⁻¹r − uᵀw and variance ξ²(1 − κ − cᵀK⁻¹c + |u|²). A new
/// observation has tᵀw more in its mean, and variance ξ²(1 − cᵀK⁻¹c + |t − u|²). Consecutive draws with one correlation share their solves.
/// </remarks>
internal sealed class UniversalKriging
{
    private const int Width = CorrelationSystem.PanelWidth;

    private readonly FittedModel _fit;
    private readonly CorrelationSystem _system;
    private readonly int[] _stations;
    private readonly int _covariates;

    /// <summary>The system's columns B are Q, the earlier responses, and y.</summary>
    private readonly int _columns;

    /// <summary>BᵀK⁻¹B, and R.</summary>
    private readonly double[] _gram;
    private readonly double[] _factor;

    /// <summary>The rest have a value for each target.</summary>
    private readonly double[][] _q;
    private readonly double[][] _t;
    private readonly double[] _gap;
    private readonly double[] _explained;

    /// <summary>−BᵀK⁻¹c, whose leading rows give way to −u.</summary>
    private readonly double[][] _projections;
    private readonly DrawPredictive _predictive;

    public UniversalKriging(FittedModel fit, Site[] targets, double[][] covariates)
        : this(fit, targets, covariates, []) { }

    private UniversalKriging(FittedModel fit, Site[] targets, double[][] covariates, int[] stations)
    {
        SpatialModel model = fit.Model;
        var basis = new OrthonormalBasis(model.Design[..model.Covariates]);
        int padded = Simd.Pad(targets.Length + stations.Length, Width);
        double[][] Rows(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[padded])];
        _fit = fit;
        _stations = stations;
        _system = model.System([.. basis.Columns, .. model.Design[model.Covariates..], model.Response], targets);
        _covariates = model.Covariates;
        _columns = model.Design.Length + 1;
        _gram = new double[_columns * _columns];
        _factor = new double[_covariates * _covariates];
        _q = Array.ConvertAll(basis.Extend(covariates, 1), double[] (row) => [.. row, .. new double[padded - row.Length]]);
        _t = Rows(_covariates);
        _gap = new double[padded];
        _explained = new double[padded];
        _projections = Rows(_columns);
        _predictive = DrawPredictive.Allocate(padded);
    }

    /// <summary>
    /// With a station's unit vector for c, the effect's mean is (Pr)ᵢ and its share 1 − Pᵢᵢ, for the precision P of the contrasts.
    /// </summary>
    public static UniversalKriging OfUnitVectors(FittedModel fit, int[] stations) =>
        new(fit, [], [.. Enumerable.Repeat(new double[stations.Length], fit.Model.Covariates)], stations);

    [MethodImpl(Simd.Hot)]
    public void Run(Action<int, DrawPredictive> take, CancellationToken cancellation)
    {
        for (int draw = 0, count = _fit.Draws.Count; draw < count; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_fit.Advance(_system, draw))
            {
                Solve();
                Whiten();
                SetVariances();
            }

            SetMeans(_fit.Draws.Beta(draw)[_covariates..]);
            take(draw, _predictive);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Solve()
    {
        for (int first = 0; first < _explained.Length; first += Width)
        {
            ReadOnlySpan<double> solved =
                _stations.Length == 0
                    ? _system.SolveTargets(first / Width, _explained.AsSpan(first))
                    : _system.SolveUnitVectors(
                        _stations.AsSpan(first, Math.Min(Width, _stations.Length - first)),
                        _explained.AsSpan(first)
                    );
            for (int row = 0; row < _columns; row++)
            {
                solved.Slice(row * Width, Width).CopyTo(_projections[row].AsSpan(first));
            }
        }
    }

    /// <summary>Finds R, and from it t and −u.</summary>
    [MethodImpl(Simd.Hot)]
    private void Whiten()
    {
        _system.Gram(_gram);
        for (int a = 0; a < _covariates; a++)
        {
            _gram.AsSpan(a * _columns, a + 1).CopyTo(_factor.AsSpan(a * _covariates));
            _q[a].CopyTo(_t[a], 0);
        }

        if (!SmallCholesky.TryFactorise(_factor, _covariates))
        {
            throw new ArithmeticException("The information about the trend is not positive definite.");
        }

        SolveLower(_t);
        SolveLower(_projections);
    }

    /// <summary>Overwrites the leading rows with R⁻¹ times them.</summary>
    [MethodImpl(Simd.Hot)]
    private void SolveLower(double[][] rows)
    {
        for (int a = 0; a < _covariates; a++)
        {
            double inverse = 1 / _factor[a * _covariates + a];
            rows[a].CopyTo(_gap, 0);
            Array.Clear(rows[a]);
            Vectors.AddScaled(rows[a], inverse, _gap);
            for (int b = 0; b < a; b++)
            {
                Vectors.AddScaled(rows[a], -inverse * _factor[a * _covariates + b], rows[b]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SetVariances()
    {
        Array.Fill(_predictive.Shares, 1);
        Vectors.AddScaled(_predictive.Shares, -1, _explained);
        _predictive.Shares.CopyTo(_predictive.EffectShares, 0);
        for (int a = 0; a < _covariates; a++)
        {
            _t[a].CopyTo(_gap, 0);
            Vectors.AddScaled(_gap, 1, _projections[a]);
            Vectors.AddProduct(_predictive.Shares, _gap, _gap);
            Vectors.AddProduct(_predictive.EffectShares, _projections[a], _projections[a]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SetMeans(ReadOnlySpan<double> alpha)
    {
        // cᵀK⁻¹r and QᵀK⁻¹r, from the same products of y and of the earlier responses.
        double[] effects = _predictive.EffectMeans;
        Span<double> w = new double[_covariates];
        Array.Clear(effects);
        for (int column = _covariates; column < _columns; column++)
        {
            double share = column == _columns - 1 ? 1 : -alpha[column - _covariates];
            Vectors.AddScaled(effects, -share, _projections[column]);
            Vectors.AddScaled(w, share, _gram.AsSpan(column * _columns));
        }

        SmallCholesky.SolveLower(_factor, _covariates, w);
        for (int a = 0; a < _covariates; a++)
        {
            Vectors.AddScaled(effects, w[a], _projections[a]);
        }

        effects.CopyTo(_predictive.Means, 0);
        for (int a = 0; a < _covariates; a++)
        {
            Vectors.AddScaled(_predictive.Means, w[a], _t[a]);
        }
    }
}
