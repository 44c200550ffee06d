using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>What the probes measure of consecutive draws.</summary>
/// <param name="Means">Of each functional, over the batch.</param>
/// <param name="Candidates">The draws of the batch that may be selected.</param>
/// <param name="Values">For each of those, each functional.</param>
internal sealed record ProbedBatch(double[] Means, int[] Candidates, float[] Values);

/// <summary>A few weighted draws that predict as all the draws do, with the error that they add.</summary>
/// <remarks>
/// This is empirical cubature (Hernández, Caicedo and Ferrer 2017). A draw's predictive varies smoothly with a few parameters, so a few
/// draws can be weighted to give the means of all at every target. A <see cref="DrawSearch"/> finds them.
/// </remarks>
/// <param name="Draws">Empty when nothing less than all the draws will do.</param>
/// <param name="MonteCarlo">The standard errors of the results of all the draws, by batch means.</param>
internal sealed record DrawSelection(int[] Draws, double[] Weights, Accuracy Added, Accuracy MonteCarlo)
{
    /// <summary>Two panels of the solver, so more would cost more and fewer no less.</summary>
    public const int ProbeCount = 2 * CorrelationSystem.PanelWidth;

    /// <summary>Consecutive batches of draws, which give the Monte Carlo error to about a sixth.</summary>
    public const int Batches = 24;

    /// <summary>
    /// The candidates of a batch: some evenly spaced, and the most unusual, without which no weights could reach the tails.
    /// </summary>
    private const int UsualCandidates = 32,
        UnusualCandidates = 12;

    private const int MostDraws = 400;

    /// <summary>For a mean or a standard deviation, in standard deviations.</summary>
    private const double MomentTolerance = 0.007;

    /// <summary>
    /// Targets from the nearest to a station to the furthest, and those whose covariates lie furthest from the stations'.
    /// </summary>
    /// <param name="covariates">For each response, the columns of its design at the targets, without the earlier responses.</param>
    public static int[] ChooseProbes(IReadOnlyList<SpatialModel> models, Site[] targets, double[][][] covariates)
    {
        const int Extremes = 6;
        Site[] stations = models[0].Sites;
        var search = new NeighbourSearch(new NeighbourTree(stations), new(1));
        double[] distances = Array.ConvertAll(targets, target => target.DistanceTo(stations[search.Around(target)[0]]));
        double[] leverages = new double[targets.Length];
        foreach ((double[] known, double[] wanted) in models.SelectMany((model, j) => model.Design.Zip(covariates[j])))
        {
            (double mean, double sd) = ArrayStatistics.MeanStandardDeviation(known);
            double[] scores = Array.ConvertAll(wanted, value => sd > 0 ? (value - mean) / sd : 0);
            Vectors.AddProduct(leverages, scores, scores);
        }

        int[] all = [.. Enumerable.Range(0, targets.Length)];
        int[] rising = [.. all.OrderBy(target => distances[target])];

        // At a station without a nugget there is nothing to measure.
        int first = Math.Min(distances.Count(distance => distance == 0), targets.Length / 2);

        // Each two that follow each other are alike, so that the even probes and the odd ones both span the targets. They crowd towards the
        // stations, where the variance depends most on the parameters.
        const int Spread = (ProbeCount - Extremes) / 2;
        int spare = targets.Length - first - 2 * Spread;
        int[] Two(int i) => rising.AsSpan(first + 2 * i + (int)(spare * Math.Pow(i / (Spread - 1.0), 3)), 2).ToArray();
        return [.. Enumerable.Range(0, Spread).SelectMany(Two).Union(all.OrderByDescending(target => leverages[target]).Take(Extremes))];
    }

    [MethodImpl(Simd.Hot)]
    public static ProbedBatch Measure(Coregionalisation all, Probes probes, int batch, CancellationToken cancellation = default)
    {
        int[] draws = Batch(batch, all.DrawCount);
        Coregionalisation own = all.At(draws);
        double[][] values = probes.Measure(own, cancellation);
        double[] means = new double[values.Length];

        // A draw is unusual by its squared distance from the batch's means.
        double[] distances = new double[draws.Length];
        double[] deviations = new double[draws.Length];
        for (int f = 0; f < values.Length; f++)
        {
            means[f] = Vectors.Dot(own.Weights, values[f]);
            Array.Fill(deviations, -means[f]);
            Vectors.AddScaled(deviations, 1, values[f]);
            Vectors.AddProduct(distances, deviations, deviations);
        }

        int[] distinct = [.. Enumerable.Range(0, draws.Length).Where(d => d == 0 || distances[d] != distances[d - 1])];
        int[] candidates =
        [
            .. Enumerable
                .Range(0, UsualCandidates)
                .Select(i => distinct[i * distinct.Length / UsualCandidates])
                .Union(distinct.OrderByDescending(d => distances[d]).Take(UnusualCandidates)),
        ];
        float[] kept = new float[candidates.Length * values.Length];
        for (int f = 0; f < values.Length; f++)
        {
            for (int c = 0; c < candidates.Length; c++)
            {
                kept[c * values.Length + f] = (float)values[f][candidates[c]];
            }
        }

        return new(means, Array.ConvertAll(candidates, d => draws[d]), kept);
    }

    /// <param name="batches">Each of the <see cref="Batches"/> of so many <paramref name="draws"/>, as it was measured.</param>
    public static DrawSelection Find(Functional[] functionals, ProbedBatch[] batches, int draws, CancellationToken cancellation = default)
    {
        double[] exact = new double[functionals.Length];
        foreach ((int number, ProbedBatch batch) in batches.Index())
        {
            Vectors.AddScaled(exact, (double)Batch(number, draws).Length / draws, batch.Means);
        }

        double StandardError(int f) =>
            ArrayStatistics.StandardDeviation(Array.ConvertAll(batches, batch => batch.Means[f])) / Math.Sqrt(Batches);
        double[] standardErrors = [.. Enumerable.Range(0, exact.Length).Select(StandardError)];
        Accuracy monteCarlo = Accuracy.Of(functionals, standardErrors);

        // A lognormal's moments can hang on a few far draws. They need be matched no better than the chains know them.
        double[] tolerances =
        [
            .. functionals.Zip(standardErrors, (functional, error) =>
                functional.IsMoment
                    ? Math.Max(MomentTolerance, error)
                    : Math.Min(Accuracy.Wanted.Probability, Accuracy.Wanted.Quantile * functional.Density)
            ),
        ];
        int[] candidates = [.. batches.SelectMany(batch => batch.Candidates)];
        double[][] misses = [.. batches.SelectMany(batch => batch.Candidates.Select((_, c) => Misses(batch, c, exact, tolerances)))];
        var search = new DrawSearch(functionals, misses, tolerances, Math.Min(MostDraws, draws / 2));
        return search.Run(cancellation) is (int[] used, double[] weights, Accuracy added)
            ? new(candidates.At(used), weights, added, monteCarlo)
            : new([], [], default, monteCarlo);
    }

    private static int[] Batch(int batch, int draws)
    {
        int Start(int number) => (int)((long)number * draws / Batches);
        return [.. Enumerable.Range(Start(batch), Start(batch + 1) - Start(batch))];
    }

    /// <summary>How far a candidate's values lie from the means of all the draws, in tolerances.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Misses(ProbedBatch batch, int candidate, double[] exact, double[] tolerances)
    {
        double[] misses = new double[exact.Length];
        for (int f = 0; f < misses.Length; f++)
        {
            misses[f] = (batch.Values[candidate * exact.Length + f] - exact[f]) / tolerances[f];
        }

        return misses;
    }
}
