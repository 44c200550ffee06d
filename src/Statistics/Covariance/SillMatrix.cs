using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ActorGeo.Statistics.Covariance;

/// <summary>Symmetric matrices with a row for each response.</summary>
internal static class SillMatrix
{
    public static double[,] Of(int order, Func<int, int, double> entry)
    {
        double[,] matrix = new double[order, order];
        for (int a = 0; a < order; a++)
        {
            for (int b = a; b < order; b++)
            {
                double value = entry(a, b);
                matrix[a, b] = value;
                matrix[b, a] = value;
            }
        }

        return matrix;
    }

    public static double[,] Scale(double[,] matrix, double factor) => Of(matrix.GetLength(0), (a, b) => factor * matrix[a, b]);

    /// <summary>The correlations of a matrix. They are zero in the row and column of a response that has no variance.</summary>
    public static double[,] Correlations(double[,] matrix) =>
        Of(matrix.GetLength(0), (a, b) => matrix[a, a] * matrix[b, b] > 0 ? matrix[a, b] / Math.Sqrt(matrix[a, a] * matrix[b, b]) : 0);

    /// <summary>Whether it is positive semi-definite, allowing for entries that were rounded to some six digits.</summary>
    public static bool IsValid(double[,] matrix)
    {
        IEnumerable<int> responses = Enumerable.Range(0, matrix.GetLength(0));
        return responses.All(a => matrix[a, a] > 0 || responses.All(b => matrix[a, b] == 0))
            && Components(Correlations(matrix))[^1].Variance > -1e-5;
    }

    /// <summary>The eigenvalues, falling, with unit eigenvectors whose largest entry is positive.</summary>
    public static PrincipalComponent[] Components(double[,] matrix)
    {
        if (matrix.Length == 1)
        {
            return [new(matrix[0, 0], [1])];
        }

        Evd<double> eigen = Matrix<double>.Build.DenseOfArray(matrix).Evd(Symmetricity.Symmetric);
        PrincipalComponent Component(Vector<double> vector, int k) =>
            new(eigen.EigenValues[k].Real, [.. vector * Math.Sign(vector[vector.AbsoluteMaximumIndex()])]);
        return [.. eigen.EigenVectors.EnumerateColumns().Select(Component).OrderByDescending(component => component.Variance)];
    }

    /// <summary>The nearest positive semi-definite matrix, in the sum of squared entries.</summary>
    public static double[,] Project(double[,] matrix)
    {
        PrincipalComponent[] components = Components(matrix);
        return components[^1].Variance >= 0
            ? matrix
            : Of(matrix.GetLength(0), (a, b) => components.Where(c => c.Variance > 0).Sum(c => c.Variance * c.Loadings[a] * c.Loadings[b]));
    }
}

internal sealed record PrincipalComponent(double Variance, double[] Loadings);
