using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Latent;

/// <summary>For each draw of a latent model, its field at every row, nugget included.</summary>
/// <param name="PerGroup">So many draws in a row share their hyperparameters, and so their kriging weights.</param>
internal sealed record LatentFields(float[] Values, int PerGroup);

/// <summary>Given a draw, η at a place is normal: about its trend and the simple kriging of the draw's field.</summary>
internal static class FieldKriging
{
    private const int Width = CorrelationSystem.PanelWidth;

    /// <param name="covariates">The columns of the design at the targets.</param>
    public static void AtTargets(
        FittedModel fit,
        Site[] targets,
        double[][] covariates,
        Action<int, DrawPredictive> take,
        CancellationToken cancellation
    ) => Run(fit, targets, null, covariates, take, cancellation);

    /// <summary>The same at some of the rows, each from the field at the others.</summary>
    public static void AtStations(FittedModel fit, int[] rows, Action<int, DrawPredictive> take, CancellationToken cancellation) =>
        Run(fit, fit.Model.Sites.At(rows), rows, [.. fit.Model.Design.Select(column => column.At(rows))], take, cancellation);

    private static void Run(
        FittedModel fit,
        Site[] places,
        int[]? rows,
        double[][] covariates,
        Action<int, DrawPredictive> take,
        CancellationToken cancellation
    )
    {
        int perGroup = fit.Fields!.PerGroup;
        double[][] effects = [.. Enumerable.Range(0, perGroup).Select(_ => new double[Simd.Pad(places.Length, Width)])];
        double[] shares = new double[effects[0].Length];
        double[] means = new double[shares.Length];
        Action<int> krige =
            fit.Model.Neighbours > 0 ? Nearby(fit, places, rows, effects, shares) : Exact(fit, places, rows, effects, shares);
        for (int draw = 0; draw < fit.Draws.Count; draw++)
        {
            if (draw % perGroup == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                krige(draw);
            }

            effects[draw % perGroup].CopyTo(means, 0);
            for (int c = 0; c < covariates.Length; c++)
            {
                Vectors.AddScaled(means.AsSpan(0, places.Length), fit.Draws.Beta(draw)[c], covariates[c]);
            }

            take(draw, new(means, shares, effects[draw % perGroup], shares));
        }
    }

    /// <remarks>With the precision P, a row that is left out has the mean wᵢ − (Pw)ᵢ / Pᵢᵢ and the variance 1 / Pᵢᵢ.</remarks>
    private static Action<int> Exact(FittedModel fit, Site[] places, int[]? rows, double[][] effects, double[] shares)
    {
        int count = fit.Model.Sites.Length;
        double[][] fields = Array.ConvertAll(effects, _ => new double[count]);
        CorrelationSystem system = fit.Model.System(fields, rows is null ? places : []);

        [MethodImpl(Simd.Hot)]
        void Krige(int draw)
        {
            for (int i = 0; i < fields.Length * count; i++)
            {
                fields[i / count][i % count] = fit.Fields!.Values[draw * count + i];
            }

            if (!system.TryFactorise(fit.CorrelationAt(draw)))
            {
                throw new ArithmeticException($"The correlation matrix of draw {draw + 1} is not positive definite.");
            }

            for (int first = 0; first < places.Length; first += Width)
            {
                int used = Math.Min(Width, places.Length - first);
                ReadOnlySpan<double> negated = rows is null
                    ? system.SolveTargets(first / Width, shares.AsSpan(first))
                    : system.SolveUnitVectors(rows.AsSpan(first, used), shares.AsSpan(first));
                for (int t = first; t < first + used; t++)
                {
                    shares[t] = rows is null ? 1 - shares[t] : 1 / shares[t];
                    for (int f = 0; f < fields.Length; f++)
                    {
                        double product = negated[f * Width + t - first];
                        effects[f][t] = rows is null ? -product : fields[f][rows[t]] + product * shares[t];
                    }
                }
            }
        }

        return Krige;
    }

    private static Action<int> Nearby(FittedModel fit, Site[] places, int[]? rows, double[][] effects, double[] shares)
    {
        // The places follow the stations, as rows that are never among the neighbours.
        int count = fit.Model.Sites.Length;
        Observations data = TermBlock.AsObservations([.. fit.Model.Sites, .. places], [new double[count + places.Length]]);
        Surroundings.Search search = fit.Surroundings.NewSearch();
        int[] SetOf(int row) => search(data.Sites[row], except: rows?[row - count] ?? -1).ToArray();
        var block = TermBlock.Cut(data, [.. Enumerable.Range(count, places.Length)], SetOf);
        double[][] fields = Array.ConvertAll(effects, _ => new double[block.Rows.Length]);

        [MethodImpl(Simd.Hot)]
        void Take(int place, KrigingWeights solution)
        {
            shares[place] = Math.Max(solution.Variance, 0);
            for (int f = 0; f < fields.Length; f++)
            {
                effects[f][place] = solution.Apply(fields[f]);
            }
        }

        return draw =>
        {
            for (int f = 0; f < fields.Length; f++)
            {
                for (int i = places.Length; i < block.Rows.Length; i++)
                {
                    fields[f][i] = fit.Fields!.Values[(draw + f) * count + block.Rows[i]];
                }
            }

            block.Visit(new CovarianceFunction(fit.CorrelationAt(draw)), Take, default);
        };
    }
}
