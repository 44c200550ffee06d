using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using Four = System.Runtime.Intrinsics.Vector256<double>;
using Lanes = System.Runtime.Intrinsics.Vector256;

namespace ActorGeo.Statistics.Latent;

/// <summary>Under Vecchia's approximation, whose precision is UᵀU: the field is w = a_y − Aγ + V⁻¹z, where VᵀV is about UᵀU + W.</summary>
/// <remarks>
/// The field that best explains a column c of [X y] is a_c = (UᵀU + W)⁻¹Wc. Neither that nor V need be exact, since the density is
/// computed from the field itself: Σ ℓ(η) − |Uw|² / 2 − γᵀPγ / 2 + log |U| − log |V|.
/// </remarks>
internal sealed class SparseStandardisation : Standardisation
{
    /// <summary>Of the conjugate gradients that find each a_c, with VᵀV as their preconditioner.</summary>
    private const int Iterations = 2;

    private readonly SparsePattern _pattern;
    private readonly int[] _order;
    private readonly SparseTriangle _prior;
    private readonly SparseTriangle _posterior;

    /// <summary>These are in the pattern's order: W, the columns of [X y], a_c for each, and Uw.</summary>
    private readonly double[] _weights;
    private readonly double[][] _columns;
    private readonly double[][] _explained;
    private readonly double[] _field;

    /// <summary>For each column, √W(c − a_c) and then Ua_c. Their products are the information.</summary>
    private readonly double[][] _misfits;
    private readonly Four[][] _work;

    public SparseStandardisation(LatentModel model, SparsePattern pattern)
        : base(model)
    {
        _pattern = pattern;
        _order = pattern.Order;
        _prior = pattern.NewTriangle();
        _posterior = pattern.NewTriangle();
        _weights = new double[model.Count];
        _columns = [.. Columns.Append(Values).Select(column => column.At(_order))];
        _explained = Array.ConvertAll(_columns, _ => new double[model.Count]);
        _misfits = Array.ConvertAll(_columns, _ => new double[2 * model.Count]);
        _field = new double[model.Count];
        _work = [.. Enumerable.Range(0, 4).Select(_ => new Four[model.Count])];
    }

    public override int Dimension => Gamma.Length + _order.Length;

    public override Standardisation Fork() => new SparseStandardisation(Model, _pattern);

    protected override double? Factorise()
    {
        (CovarianceModel correlation, double variance) = Model.SampledField(Parameters);
        if (!_pattern.TryWhiten(correlation, variance, _prior))
        {
            return null;
        }

        for (int i = 0; i < _order.Length; i++)
        {
            _weights[i] = Weights[_order[i]];
            _columns[^1][i] = Values[_order[i]];
        }

        _pattern.Condition(_prior, _weights, _posterior);
        for (int first = 0; first < _columns.Length; first += Four.Count)
        {
            Explain(first);
        }

        for (int a = 0; a < _columns.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Information[a * _columns.Length + b] = Vectors.Dot(_misfits[a], _misfits[b]);
            }
        }

        double logRatio = 0;
        for (int i = 0; i < _order.Length; i++)
        {
            logRatio += Math.Log(_prior.Diagonal[i] / _posterior.Diagonal[i]);
        }

        return logRatio;
    }

    [MethodImpl(Simd.Hot)]
    protected override void SetField(ReadOnlySpan<double> z)
    {
        z[.._field.Length].CopyTo(_field);
        _pattern.Solve(_posterior, _field);
        Vectors.AddScaled(_field, 1, _explained[^1]);
        for (int c = 0; c < Gamma.Length; c++)
        {
            Vectors.AddScaled(_field, -Gamma[c], _explained[c]);
        }

        for (int i = 0; i < _order.Length; i++)
        {
            Eta[_order[i]] = _field[i];
        }

        for (int c = 0; c < Gamma.Length; c++)
        {
            Vectors.AddScaled(Eta, Gamma[c], Columns[c]);
        }

        _pattern.Multiply(_prior, _field);
    }

    protected override double Correction(ReadOnlySpan<double> z) =>
        (Vectors.Dot(z, z) - Vectors.Dot(_field, _field) - Gamma.Zip(Precisions, (gamma, precision) => precision * gamma * gamma).Sum())
        / 2;

    /// <remarks>The gradient in w is g = ℓ′ − UᵀUw, and that in γ is Xᵀℓ′ − Aᵀg − Pγ.</remarks>
    [MethodImpl(Simd.Hot)]
    protected override void Differentiate(ReadOnlySpan<double> z, Span<double> gradient)
    {
        int p = Gamma.Length;
        _pattern.MultiplyTransposed(_prior, _field);
        for (int i = 0; i < _order.Length; i++)
        {
            _field[i] = Slopes[_order[i]] - _field[i];
        }

        for (int c = 0; c < p; c++)
        {
            gradient[c] = Vectors.Dot(Columns[c], Slopes) - Vectors.Dot(_explained[c], _field) - Precisions[c] * Gamma[c];
        }

        SmallCholesky.SolveLower(Information, p + 1, gradient[..p]);
        _pattern.SolveTransposed(_posterior, _field);
        _field.CopyTo(gradient[p..]);
        Vectors.AddScaled(gradient, 1, z);
    }

    [MethodImpl(Simd.Hot)]
    private static Four Dot(Four[] a, Four[] b)
    {
        Four sum = Lanes.Create(1e-300);
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Finds a_c and the misfits of four columns.</summary>
    [MethodImpl(Simd.Hot)]
    private void Explain(int first)
    {
        (Four[] solution, Four[] residual, Four[] direction, Four[] image) = (_work[0], _work[1], _work[2], _work[3]);
        double[][] own = [.. Enumerable.Range(first, Four.Count).Select(c => _columns[Math.Min(c, _columns.Length - 1)])];
        Array.Clear(solution);
        Array.Clear(direction);
        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] = _weights[i] * Lanes.Create(own[0][i], own[1][i], own[2][i], own[3][i]);
        }

        Four before = Four.One;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            residual.CopyTo(image, 0);
            _pattern.SolveTransposed(_posterior, image);
            Four size = Dot(image, image);
            _pattern.Solve(_posterior, image);
            Four kept = size / before;
            for (int i = 0; i < image.Length; i++)
            {
                direction[i] = image[i] + kept * direction[i];
                image[i] = direction[i];
            }

            _pattern.Multiply(_prior, image);
            _pattern.MultiplyTransposed(_prior, image);
            for (int i = 0; i < image.Length; i++)
            {
                image[i] += _weights[i] * direction[i];
            }

            Four step = size / Dot(direction, image);
            for (int i = 0; i < image.Length; i++)
            {
                solution[i] += step * direction[i];
                residual[i] -= step * image[i];
            }

            before = size;
        }

        solution.CopyTo(image, 0);
        _pattern.Multiply(_prior, image);
        for (int c = first; c < Math.Min(_columns.Length, first + Four.Count); c++)
        {
            for (int i = 0; i < solution.Length; i++)
            {
                _explained[c][i] = solution[i][c - first];
                _misfits[c][i] = Math.Sqrt(_weights[i]) * (_columns[c][i] - _explained[c][i]);
                _misfits[c][solution.Length + i] = image[i][c - first];
            }
        }
    }
}
