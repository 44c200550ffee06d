using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Seeks the convex combination of some vectors that is nearest to zero, bringing in one vector at each step.</summary>
/// <remarks>
/// This is the non-negative least squares of Lawson and Hanson (1974), for min |Σ wᵢaᵢ|² + c (Σ wᵢ − 1)², whose solution is the
/// wanted one up to a factor. Each step takes the vector at the least angle to the residual, so an early stop leaves few in use.
/// </remarks>
internal sealed class NearestHullPoint
{
    /// <summary>A vector is of no use once less than this share of its squared length lies outside the span of those in use.</summary>
    private const double Dependent = 1e-11;

    private readonly double[][] _vectors;
    private readonly int _most;

    /// <summary>The constant c. At the vectors' usual squared length, it keeps the normal equations well conditioned.</summary>
    private readonly double _constant;
    private readonly double[] _lengths;
    private readonly List<int> _used = [];

    /// <summary>The products aᵢᵀaⱼ + c among the vectors in use, and their Cholesky factor, in rows of <see cref="_most"/>.</summary>
    private readonly double[] _gram;
    private readonly double[] _factor;
    private double[] _weights = [];

    /// <param name="most">The vectors that may be in use at once.</param>
    public NearestHullPoint(double[][] vectors, int most)
    {
        double[] squares = Array.ConvertAll(vectors, vector => Vectors.Dot(vector, vector));
        _vectors = vectors;
        _most = most;
        _constant = 1 + squares.Order().ElementAt(squares.Length / 2);
        _lengths = Array.ConvertAll(squares, square => Math.Sqrt(square + _constant));
        _gram = new double[most * most];
        _factor = new double[most * most];
    }

    /// <summary>The numbers of the vectors in use.</summary>
    public IReadOnlyList<int> Used => _used;

    /// <summary>Of those in use. They are positive, and add up to 1.</summary>
    public double[] Weights
    {
        get
        {
            double total = _weights.Sum();
            return Array.ConvertAll(_weights, weight => weight / total);
        }
    }

    /// <summary>Takes a step; false when no vector brings the combination nearer, or there is no room for one.</summary>
    public bool Advance()
    {
        if (_used.Count == _most || Steepest() is not int next || !Include(next))
        {
            return false;
        }

        // Go towards the least-squares weights. Where one would turn negative on the way, drop its vector and solve again.
        _weights = [.. _weights, 0];
        while (true)
        {
            double[] solution = LeastSquares();
            int[] negative = [.. Enumerable.Range(0, solution.Length).Where(i => solution[i] <= 0)];
            if (negative.Length == 0)
            {
                _weights = solution;
                return true;
            }

            double Reach(int i) => _weights[i] / (_weights[i] - solution[i]);
            int first = negative.MinBy(Reach);
            double reach = Reach(first);
            bool isStuck = _used[first] == next && !(reach > 0);
            _weights = isStuck ? _weights : [.. _weights.Zip(solution, (now, wanted) => double.Lerp(now, wanted, reach))];
            Exclude(first);
            if (isStuck)
            {
                return false;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private int? Steepest()
    {
        double[] sum = new double[_vectors[0].Length];
        for (int i = 0; i < _used.Count; i++)
        {
            Vectors.AddScaled(sum, _weights[i], _vectors[_used[i]]);
        }

        double shortfall = _constant * (1 - _weights.Sum());
        int? steepest = null;
        double greatest = 1e-9;
        for (int v = 0; v < _vectors.Length; v++)
        {
            double slope = (shortfall - Vectors.Dot(sum, _vectors[v])) / _lengths[v];
            if (slope > greatest)
            {
                greatest = slope;
                steepest = v;
            }
        }

        return steepest;
    }

    private bool Include(int vector)
    {
        int row = _used.Count;
        _used.Add(vector);
        for (int i = 0; i <= row; i++)
        {
            _gram[row * _most + i] = Vectors.Dot(_vectors[vector], _vectors[_used[i]]) + _constant;
        }

        if (FactoriseRow(row) > Dependent)
        {
            return true;
        }

        _used.RemoveAt(row);
        return false;
    }

    private void Exclude(int place)
    {
        _used.RemoveAt(place);
        _weights = [.. _weights[..place], .. _weights[(place + 1)..]];
        for (int row = place; row < _used.Count; row++)
        {
            for (int i = 0; i <= row; i++)
            {
                _gram[row * _most + i] = _gram[(row + 1) * _most + (i < place ? i : i + 1)];
            }

            FactoriseRow(row);
        }
    }

    /// <summary>Finds a row of the factor from those above it, and gives its pivot as a share of the diagonal.</summary>
    [MethodImpl(Simd.Hot)]
    private double FactoriseRow(int row)
    {
        Span<double> own = _factor.AsSpan(row * _most, row + 1);
        for (int i = 0; i < row; i++)
        {
            own[i] = (_gram[row * _most + i] - Vectors.Dot(own[..i], _factor.AsSpan(i * _most))) / _factor[i * _most + i];
        }

        double pivot = _gram[row * _most + row] - Vectors.Dot(own[..row], own);
        own[row] = Math.Sqrt(pivot);
        return pivot / _gram[row * _most + row];
    }

    private double[] LeastSquares()
    {
        double[] solution = [.. _used.Select(_ => _constant)];
        SmallCholesky.SolveLower(_factor, _most, solution);
        SmallCholesky.SolveUpper(_factor, _most, solution);
        return solution;
    }
}
