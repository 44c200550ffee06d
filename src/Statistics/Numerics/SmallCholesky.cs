using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Cholesky algebra on row-major matrices of a few rows, without allocating: the sampler does this at every step.</summary>
internal static class SmallCholesky
{
    /// <summary>Overwrites the lower triangle with L; false when the matrix is not positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryFactorise(Span<double> matrix, int order)
    {
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = matrix[i * order + j];
                for (int k = 0; k < j; k++)
                {
                    sum -= matrix[i * order + k] * matrix[j * order + k];
                }

                if (j == i && !(sum > 0))
                {
                    return false;
                }

                matrix[i * order + j] = j == i ? Math.Sqrt(sum) : sum / matrix[j * order + j];
            }
        }

        return true;
    }

    /// <summary>Overwrites x with L⁻¹x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SolveLower(ReadOnlySpan<double> lower, int order, Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            for (int k = 0; k < i; k++)
            {
                x[i] -= lower[i * order + k] * x[k];
            }

            x[i] /= lower[i * order + i];
        }
    }

    /// <summary>Overwrites x with L⁻ᵀx, for the leading block of L that has the size of x.</summary>
    public static void SolveUpper(ReadOnlySpan<double> lower, int order, Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < x.Length; k++)
            {
                x[i] -= lower[k * order + i] * x[k];
            }

            x[i] /= lower[i * order + i];
        }
    }

    /// <summary>target += L x.</summary>
    public static void AddProduct(ReadOnlySpan<double> lower, ReadOnlySpan<double> x, Span<double> target)
    {
        for (int i = 0; i < x.Length; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                target[i] += lower[i * x.Length + k] * x[k];
            }
        }
    }

    /// <summary>log |L|, for the leading block of the given size.</summary>
    public static double LogDeterminant(ReadOnlySpan<double> lower, int order, int size)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += Math.Log(lower[i * order + i]);
        }

        return sum;
    }
}
