using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Statistics.Placement;

/// <summary>What one model expects of a map, once some candidates are stations. One thread uses it.</summary>
/// <remarks>
/// A new station s, with error variance v given the stations before it, explains (cov(s, t))² / v at a target t, and lowers the covariance
/// of any two places by the product of their terms cov(s, ·) / √v. Those terms are a partial Cholesky factor. They need no measured value.
/// </remarks>
internal sealed class Outlook
{
    private readonly int _targets;
    private readonly ErrorCovariances[] _parts;
    private readonly (double[] Loadings, ExpectedLoss Loss)[] _responses;

    /// <summary>For each part, the term of each new station so far.</summary>
    private readonly List<double[]>[] _terms;

    /// <summary>For each part, the variance that they explain at each target.</summary>
    private readonly double[][] _explained;

    private readonly double[][] _trial;
    private readonly double[] _row;
    private readonly double[] _scaled;

    /// <param name="model">Each of its parts has one response.</param>
    /// <param name="sites">The targets, and then the candidates.</param>
    /// <param name="breaks">For each response, its class bounds, or null to leave it out. With no array, the loss is the variance.</param>
    public Outlook(JointModel model, Site[] sites, double[][][] columns, int targets, double[]?[]? breaks, CancellationToken cancellation)
    {
        KrigingTargets[] places = Array.ConvertAll(model.Parts, part => new KrigingTargets(sites, part.Design(columns), model.Quantity));
        int[] mapped = [.. Enumerable.Range(0, targets)];
        Estimates[] present =
        [
            .. model.Parts.Zip(places, (part, own) =>
                IKriging.Of(part.Observations, part.Model, null).Predict(own.Subset(mapped), cancellation)
            ),
        ];
        ExpectedLoss LossOf(int j)
        {
            double Sum(Func<double, Estimates, double> term) => model.Loadings[j].Zip(present, term).Sum();
            return new(
                Array.ConvertAll(mapped, t => Sum((loading, part) => loading * part.Means[0][t])),
                Array.ConvertAll(mapped, t => Math.Sqrt(Sum((loading, part) => Math.Pow(loading * part.Sds[0][t], 2)))),
                breaks is null ? null : Array.ConvertAll(breaks[j]!, model.Transforms[j].Threshold)
            );
        }

        _targets = targets;
        _parts =
        [
            .. model.Parts.Zip(places, (part, own) => new ErrorCovariances(part.Observations, part.Model, own, targets, cancellation)),
        ];
        _responses =
        [
            .. model.Loadings.Index().Where(j => breaks is null || breaks[j.Index] is not null).Select(j => (j.Item, LossOf(j.Index))),
        ];
        _terms = Array.ConvertAll(_parts, _ => new List<double[]>());
        _explained = Array.ConvertAll(_parts, _ => new double[targets]);
        _trial = Array.ConvertAll(_parts, _ => new double[targets]);
        _row = new double[sites.Length];
        _scaled = new double[targets];
    }

    /// <summary>At each target, the mean over the responses.</summary>
    public double[] Losses()
    {
        double[] losses = new double[_targets];
        AddLosses(_explained, losses);
        return losses;
    }

    /// <summary>The mean loss over the targets, were a candidate added.</summary>
    public double LossWith(int candidate)
    {
        for (int k = 0; k < _parts.Length; k++)
        {
            Span<double> covariances = _row.AsSpan(0, _targets);
            double variance = Condition(k, candidate, covariances);
            Array.Clear(_scaled);
            Vectors.AddScaled(_scaled, 1 / variance, covariances);
            _explained[k].CopyTo(_trial[k], 0);
            Vectors.AddProduct(_trial[k], _scaled, covariances);
        }

        return AddLosses(_trial, []) / _targets;
    }

    public void Add(int candidate)
    {
        for (int k = 0; k < _parts.Length; k++)
        {
            double variance = Condition(k, candidate, _row);
            double[] term = new double[_row.Length];
            Vectors.AddScaled(term, 1 / Math.Sqrt(variance), _row);
            Vectors.AddProduct(_explained[k], term, term);
            _terms[k].Add(term);
        }
    }

    /// <summary>Takes the new stations away again.</summary>
    public void Clear()
    {
        Array.ForEach(_terms, terms => terms.Clear());
        Array.ForEach(_explained, explained => Array.Clear(explained));
    }

    /// <summary>Gives a candidate's covariances given the new stations so far, and returns the variance of its observation.</summary>
    private double Condition(int part, int candidate, Span<double> covariances)
    {
        int own = _targets + candidate;
        double[] row = _parts[part].Rows[candidate];
        double variance = row[own];
        row.AsSpan(0, covariances.Length).CopyTo(covariances);
        foreach (double[] term in _terms[part])
        {
            variance -= term[own] * term[own];
            Vectors.AddScaled(covariances, -term[own], term);
        }

        return Math.Max(0, variance) + _parts[part].Noise;
    }

    /// <summary>Adds each target's loss to <paramref name="losses"/> unless that is empty, and returns their sum.</summary>
    [MethodImpl(Simd.Hot)]
    private double AddLosses(double[][] explained, Span<double> losses)
    {
        double sum = 0;
        double share = 1.0 / _responses.Length;
        Span<double> own = _row.AsSpan(0, _targets);
        foreach ((double[] loadings, ExpectedLoss loss) in _responses)
        {
            own.Clear();
            for (int k = 0; k < loadings.Length; k++)
            {
                Vectors.AddScaled(own, loadings[k] * loadings[k], explained[k]);
            }

            for (int target = 0; target < own.Length; target++)
            {
                own[target] = loss.At(target, own[target]);
                sum += own[target];
            }

            Vectors.AddScaled(losses, share, own);
        }

        return share * sum;
    }
}
