using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>What the terms of the likelihood near a place say of its variance, and of the direction of its features.</summary>
/// <remarks>
/// Under the model, the terms' errors are independent and of variance 1. The mean of their squares gives a local variance. Their
/// regression on how they change as the plane is stretched gives a local stretch: one step of Gauss and Newton from none.
/// </remarks>
internal sealed class LocalEvidence
{
    private const double Spacing = 1e-3;

    /// <summary>The prior precision of each component of a stretch.</summary>
    private const double Ridge = 30;

    private readonly Term[] _terms;

    /// <summary>A term's weight is one over the sum of this and its squared distance. It is about the square of the data's spacing.</summary>
    private readonly double _core;

    /// <param name="residuals">Of the trend, in the observations' own order.</param>
    public LocalEvidence(ConditioningSets sets, double[] residuals, CovarianceFunction covariance)
    {
        _terms = new Term[residuals.Length];
        foreach (TermBlock block in sets.Blocks())
        {
            (int[] rows, Site[] sites) = (sets.Order.At(block.Rows), block.Data.Sites);
            TermErrors Under(Metric stretch)
            {
                var errors = new TermErrors([1 / covariance.Scales[0]], block.Sets.Length);
                var data = new Observations(Array.ConvertAll(sites, stretch.Apply), [new(residuals.At(rows), [], 0)]);
                new TermBlock(data, block.Sets, block.Weights).Sum(covariance, default, errors);
                return errors;
            }

            (TermErrors plain, TermErrors stretched, TermErrors sheared) = (
                Under(Metric.Plain),
                Under(Metric.Stretch(Spacing, 0)),
                Under(Metric.Stretch(0, Spacing))
            );
            foreach ((int t, int[] set) in block.Sets.Index())
            {
                double sd = Math.Sqrt(plain.Variances[t]),
                    reach = 0;
                foreach (int neighbour in set)
                {
                    reach = Math.Max(reach, sites[t].SquaredDistanceTo(sites[neighbour]));
                }

                _terms[rows[t]] = new(
                    sites[t],
                    block.Rows[t],
                    reach,
                    plain.Errors[t] / sd,
                    (plain.Errors[t] - stretched.Errors[t]) / (sd * Spacing),
                    (plain.Errors[t] - sheared.Errors[t]) / (sd * Spacing)
                );
            }
        }

        _core = _terms.Select(term => term.Reach).Where(reach => reach > 0).DefaultIfEmpty(1).Median() / 16;
    }

    /// <summary>A row's error, and how much of it a stretch takes away.</summary>
    public (double Error, double Mended) Of(int row, Departure departure) =>
        (_terms[row].Error, departure.A * _terms[row].ByA + departure.B * _terms[row].ByB);

    /// <param name="rows">Around the place.</param>
    /// <param name="unseen">A row at the place whose value may not be used, or −1. The terms that are conditioned on it do not count.</param>
    [MethodImpl(Simd.Hot)]
    public Departure At(Site place, ReadOnlySpan<int> rows, int unseen)
    {
        int after = unseen < 0 ? int.MaxValue : _terms[unseen].Place;
        (double total, double squares, double errors, double aa, double ab, double bb, double a, double b) = (0, 0, 0, 0, 0, 0, 0, 0);
        foreach (int row in rows)
        {
            ref readonly Term term = ref _terms[row];
            double square = place.SquaredDistanceTo(term.Site),
                weight = term.Place > after && square <= term.Reach ? 0 : _core / (square + _core);
            (total, squares, errors) = (total + weight, squares + weight * weight, errors + weight * term.Error * term.Error);
            (aa, ab, bb) = (aa + weight * term.ByA * term.ByA, ab + weight * term.ByA * term.ByB, bb + weight * term.ByB * term.ByB);
            (a, b) = (a + weight * term.ByA * term.Error, b + weight * term.ByB * term.Error);
        }

        if (total == 0)
        {
            return new(1, 0, 0);
        }

        // The weights are worth total² / squares terms, each with the local variance.
        double variance = errors / total,
            prior = Ridge * variance * squares / total;
        double determinant = (aa + prior) * (bb + prior) - ab * ab;
        return determinant > 0
            ? new(variance, ((bb + prior) * a - ab * b) / determinant, ((aa + prior) * b - ab * a) / determinant)
            : new(variance, 0, 0);
    }

    /// <param name="Place">In the max-min order.</param>
    /// <param name="Reach">The squared distance to the furthest row on which it is conditioned.</param>
    /// <param name="ByA">With <paramref name="ByB"/>, how fast the error falls with each component of a stretch.</param>
    private readonly record struct Term(Site Site, int Place, double Reach, double Error, double ByA, double ByB);
}

/// <summary>How the field near a place differs from the model.</summary>
/// <param name="Variance">As a multiple of the model's.</param>
/// <param name="A">With <paramref name="B"/>, a <see cref="Metric.Stretch"/>.</param>
internal readonly record struct Departure(double Variance, double A, double B);
