using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Brings in draws to match the means at the even probes, until they match at the odd ones too, which have had no say.</summary>
/// <remarks>
/// An odd probe may be like no even one, as the only target of its level is. It then joins them, and the search starts again.
/// </remarks>
/// <param name="misses">For each candidate draw, how far each functional lies from its mean over all the draws, in tolerances.</param>
/// <param name="most">The draws that may be used.</param>
internal sealed class DrawSearch(Functional[] functionals, double[][] misses, double[] tolerances, int most)
{
    /// <summary>This leaves two thirds of the odd probes as a test.</summary>
    private const int MostJoining = 8;

    /// <summary>Once the fitted probes are matched to this share of their tolerance, they have no more to teach about the others.</summary>
    private const double Spent = 0.03;

    /// <summary>Null when no set is accurate enough, or no probe could tell.</summary>
    public Rule? Run(CancellationToken cancellation)
    {
        HashSet<int> fitted = [.. functionals.Select(functional => functional.Probe).Where(probe => probe % 2 == 0)];
        for (int joined = 0; joined <= MostJoining && functionals.Any(functional => !fitted.Contains(functional.Probe)); joined++)
        {
            (Rule? rule, int worstProbe) = Search(fitted, cancellation);
            if (rule is not null || !fitted.Add(worstProbe))
            {
                return rule;
            }
        }

        return null;
    }

    private (Rule? Rule, int WorstProbe) Search(HashSet<int> probes, CancellationToken cancellation)
    {
        int[] fitted = [.. Enumerable.Range(0, functionals.Length).Where(f => probes.Contains(functionals[f].Probe))];
        var hull = new NearestHullPoint(Array.ConvertAll(misses, miss => miss.At(fitted)), most);
        double[] missed = new double[functionals.Length];
        Rule? rule = null;

        // A draw may come and go, so the steps are bounded too.
        int enough = 3 * most;
        for (int step = 0; step <= enough && hull.Advance(); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] weights = hull.Weights;
            Array.Clear(missed);
            foreach ((int candidate, double weight) in hull.Used.Zip(weights))
            {
                Vectors.AddScaled(missed, weight, misses[candidate]);
            }

            if (AddedBy(missed) is { } added)
            {
                // The first rule to pass may owe that to luck, so the search goes on for half as long again.
                rule = new([.. hull.Used], weights, added);
                enough = Math.Min(enough, step + step / 2 + 10);
            }
            else if (Array.TrueForAll(fitted, f => Math.Abs(missed[f]) < Spent))
            {
                break;
            }
        }

        return (rule, functionals[Array.IndexOf(missed, missed.MaxBy(Math.Abs))].Probe);
    }

    /// <summary>Null unless every error is within its tolerance.</summary>
    private Accuracy? AddedBy(double[] missed)
    {
        if (!Array.TrueForAll(missed, miss => Math.Abs(miss) <= 1))
        {
            return null;
        }

        double[] errors = new double[missed.Length];
        Vectors.AddProduct(errors, missed, tolerances);
        var added = Accuracy.Of(functionals, errors);
        return added.Probability <= Accuracy.Wanted.Probability ? added : null;
    }

    /// <param name="Used">Numbers of candidates.</param>
    internal sealed record Rule(int[] Used, double[] Weights, Accuracy Added);
}
