using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Intensity;

internal enum KernelShape
{
    Gaussian = 0,
    Quartic = 1,
    Disc = 2,
}

/// <summary>A radially symmetric density.</summary>
/// <remarks>
/// At a distance d it is its peak times exp(−d² / 2σ²), or (1 − d² / R²)² for the quartic, or 1 for the disc. A coordinate's variance is
/// R² / 8 under the quartic and R² / 4 under the disc, which gives their reach R.
/// </remarks>
/// <param name="Sigma">The standard deviation of each coordinate, whatever the shape, so that bandwidths compare.</param>
internal readonly record struct SmoothingKernel(KernelShape Shape, double Sigma)
{
    /// <summary>Where the density ends. The Gaussian is cut where it has fallen to 1e-14 of its peak.</summary>
    public double Reach =>
        Sigma
        * Shape switch
        {
            KernelShape.Gaussian => 8,
            KernelShape.Quartic => Math.Sqrt(8),
            _ => 2,
        };

    /// <summary>The density at the centre.</summary>
    public double Peak =>
        Shape switch
        {
            KernelShape.Gaussian => 1 / (Math.Tau * Sigma * Sigma),
            KernelShape.Quartic => 3 / (Math.PI * Reach * Reach),
            _ => 1 / (Math.PI * Reach * Reach),
        };

    /// <summary>The radius that holds a share of the mass.</summary>
    public double Quantile(double share) =>
        Shape switch
        {
            KernelShape.Gaussian => Sigma * Math.Sqrt(-2 * Math.Log(1 - share)),
            KernelShape.Quartic => Reach * Math.Sqrt(1 - Math.Cbrt(1 - share)),
            _ => Reach * Math.Sqrt(share),
        };

    /// <summary>The sum of the densities at distances within the reach, given their squares, which may be overwritten.</summary>
    [MethodImpl(Simd.Hot)]
    public double Sum(Span<double> squares)
    {
        if (Shape != KernelShape.Quartic)
        {
            return Peak * (Shape == KernelShape.Disc ? squares.Length : Vectors.Exponentiate(squares, -0.5 / (Sigma * Sigma)));
        }

        double scale = 1 / (Reach * Reach);
        foreach (ref double square in squares)
        {
            square = 1 - square * scale;
        }

        return Peak * Vectors.Dot(squares, squares);
    }

    /// <summary>The density at a distance within the reach, given its square.</summary>
    public double Density(double square) =>
        Peak
        * Shape switch
        {
            KernelShape.Gaussian => Math.Exp(-0.5 * square / (Sigma * Sigma)),
            KernelShape.Quartic => Math.Pow(1 - square / (Reach * Reach), 2),
            _ => 1,
        };
}
