using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>What the terms of the likelihood near a place say of its variance, and of the direction of its features.</summary>
/// <remarks>
/// Under the model, the terms' standardised errors are independent and of variance 1. The weighted mean of their squares gives a local
/// variance. Their ridge regression on how they change as the plane is stretched gives a local stretch: one Gauss-Newton step from none.
/// </remarks>
internal sealed class LocalEvidence
{
    /// <summary>The stretch by which an error's slopes are found, as finite differences.</summary>
    private const double DifferenceStep = 1e-3;

    /// <summary>The prior precision of each component of a stretch, whose prior standard deviation is thus about 0.18.</summary>
    private const double Ridge = 30;

    private readonly Term[] _terms;

    /// <summary>b² in a term's weight b² / (h² + b²), where h is its distance from the place.</summary>
    private readonly double _squaredBandwidth;

    /// <param name="residuals">The residuals of the trend, in the observations' own order.</param>
    public LocalEvidence(ConditioningSets sets, double[] residuals, CovarianceFunction covariance)
    {
        _terms = new Term[residuals.Length];
        foreach (TermBlock block in sets.Blocks())
        {
            int[] rows = sets.Order.At(block.Rows);
            double[] own = residuals.At(rows);
            TermErrors plain = ErrorsUnder(Metric.Plain, block, own, covariance);
            TermErrors alongA = ErrorsUnder(Metric.Stretch(DifferenceStep, 0), block, own, covariance);
            TermErrors alongB = ErrorsUnder(Metric.Stretch(0, DifferenceStep), block, own, covariance);
            for (int t = 0; t < block.Sets.Length; t++)
            {
                double sd = Math.Sqrt(plain.Variances[t]);
                _terms[rows[t]] = new(
                    block.Data.Sites[t],
                    Place: block.Rows[t],
                    SquaredReach(block, t),
                    Error: plain.Errors[t] / sd,
                    SlopeA: (plain.Errors[t] - alongA.Errors[t]) / (sd * DifferenceStep),
                    SlopeB: (plain.Errors[t] - alongB.Errors[t]) / (sd * DifferenceStep)
                );
            }
        }

        // A quarter of a typical set's radius is about the spacing of the data.
        _squaredBandwidth = _terms.Select(term => term.SquaredReach).Where(square => square > 0).DefaultIfEmpty(1).Median() / 16;
    }

    /// <summary>The standardised error of a row's term.</summary>
    public double Error(int row) => _terms[row].Error;

    /// <summary>How much of that error a stretch takes away, to first order.</summary>
    public double PredictedReduction(int row, Departure departure) => departure.A * _terms[row].SlopeA + departure.B * _terms[row].SlopeB;

    /// <param name="rows">The rows around the place.</param>
    /// <param name="unseen">A row at the place whose value may not be used, or −1. Terms that are conditioned on it do not count.</param>
    [MethodImpl(Simd.Hot)]
    public Departure At(Site place, ReadOnlySpan<int> rows, int unseen)
    {
        int unseenPlace = unseen < 0 ? int.MaxValue : _terms[unseen].Place;
        double weights = 0;
        double squaredWeights = 0;

        // The weighted sums of the products of the slopes a and b and the error e.
        double aa = 0;
        double ab = 0;
        double bb = 0;
        double ae = 0;
        double be = 0;
        double ee = 0;
        foreach (int row in rows)
        {
            ref readonly Term term = ref _terms[row];
            double square = place.SquaredDistanceTo(term.Site);
            bool usesUnseen = term.Place > unseenPlace && square <= term.SquaredReach;
            double weight = usesUnseen ? 0 : _squaredBandwidth / (square + _squaredBandwidth);
            weights += weight;
            squaredWeights += weight * weight;
            aa += weight * term.SlopeA * term.SlopeA;
            ab += weight * term.SlopeA * term.SlopeB;
            bb += weight * term.SlopeB * term.SlopeB;
            ae += weight * term.SlopeA * term.Error;
            be += weight * term.SlopeB * term.Error;
            ee += weight * term.Error * term.Error;
        }

        if (weights == 0)
        {
            return new(1, 0, 0);
        }

        // The effective sample size is (Σw)² / Σw², and each error has the local variance. The ridge is put on that scale.
        double variance = ee / weights;
        double ridge = Ridge * variance * squaredWeights / weights;

        // Cramer's rule solves the two normal equations.
        double determinant = (aa + ridge) * (bb + ridge) - ab * ab;
        return determinant > 0
            ? new(variance, ((bb + ridge) * ae - ab * be) / determinant, ((aa + ridge) * be - ab * ae) / determinant)
            : new(variance, 0, 0);
    }

    /// <summary>The errors of a block's terms when its sites are moved by a stretch, and its sets stay as they are.</summary>
    private static TermErrors ErrorsUnder(Metric stretch, TermBlock block, double[] residuals, CovarianceFunction covariance)
    {
        var errors = new TermErrors([1 / covariance.Scales[0]], block.Sets.Length);
        var stretched = new Observations(Array.ConvertAll(block.Data.Sites, stretch.Apply), [new(residuals, [], 0)]);
        new TermBlock(stretched, block.Sets, block.Weights).Sum(covariance, default, errors);
        return errors;
    }

    private static double SquaredReach(TermBlock block, int term)
    {
        Site[] sites = block.Data.Sites;
        double greatest = 0;
        foreach (int neighbour in block.Sets[term])
        {
            greatest = Math.Max(greatest, sites[term].SquaredDistanceTo(sites[neighbour]));
        }

        return greatest;
    }

    /// <param name="Place">Its place in the max-min order.</param>
    /// <param name="SquaredReach">The squared distance to the furthest row on which it is conditioned.</param>
    /// <param name="SlopeA">With <paramref name="SlopeB"/>, how fast the error falls with each component of a stretch.</param>
    private readonly record struct Term(Site Site, int Place, double SquaredReach, double Error, double SlopeA, double SlopeB);
}

/// <summary>How the field near a place differs from the model.</summary>
/// <param name="Variance">The local variance, as a multiple of the model's.</param>
/// <param name="A">With <paramref name="B"/>, the components of a <see cref="Metric.Stretch"/>.</param>
internal readonly record struct Departure(double Variance, double A, double B);
