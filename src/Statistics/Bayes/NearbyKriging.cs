using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Under Vecchia's approximation: each draw's residuals y − Xβ, kriged at some places from their surroundings.</summary>
/// <remarks>β is taken as drawn, since integrating it out would take a pass over all the data for each draw.</remarks>
internal static class NearbyKriging
{
    /// <param name="errors">At each place, the kriged residual, less the place's own if it is a station.</param>
    /// <param name="shares">The share of the variance that is left there.</param>
    public delegate void Sink(int draw, double[] errors, double[] shares);

    /// <param name="covariates">The columns of the design at the targets, without the earlier responses.</param>
    public static void AtTargets(
        FittedModel fit,
        Site[] targets,
        double[][] covariates,
        Action<int, DrawPredictive> take,
        CancellationToken cancellation
    )
    {
        // The targets follow the stations as rows of zeros, so that their own residuals are zero.
        SpatialModel model = fit.Model;
        double[] Padded(double[] column) => [.. column, .. new double[targets.Length]];
        Observations data = TermBlock.AsObservations([.. model.Sites, .. targets], [.. model.Design.Append(model.Response).Select(Padded)]);
        double[] means = new double[targets.Length];
        void AddTrend(int draw, double[] effects, double[] shares)
        {
            effects.CopyTo(means, 0);
            for (int c = 0; c < model.Covariates; c++)
            {
                Vectors.AddScaled(means, fit.Draws.Beta(draw)[c], covariates[c]);
            }

            take(draw, new(means, shares, effects, shares));
        }

        Run(fit, data, [.. Enumerable.Range(model.Sites.Length, targets.Length)], AddTrend, cancellation);
    }

    /// <summary>Kriges each of some stations from the others.</summary>
    public static void AtStations(FittedModel fit, int[] stations, Sink sink, CancellationToken cancellation)
    {
        Observations data = TermBlock.AsObservations(fit.Model.Sites, [.. fit.Model.Design, fit.Model.Response]);
        Run(fit, data, stations, sink, cancellation);
    }

    private static void Run(FittedModel fit, Observations data, int[] rows, Sink sink, CancellationToken cancellation)
    {
        Surroundings.Search search = fit.Surroundings.NewSearch();
        int[] SetOf(int row) => search(data.Sites[row], except: row < fit.Model.Sites.Length ? row : -1).ToArray();
        var block = TermBlock.Cut(data, rows, SetOf);
        double[][] columns = block.Columns;
        double[] residuals = new double[columns[0].Length];
        double[] errors = new double[rows.Length];
        double[] shares = new double[rows.Length];

        [MethodImpl(Simd.Hot)]
        void Take(int place, KrigingWeights solution)
        {
            errors[place] = solution.Apply(residuals) - residuals[place];
            shares[place] = Math.Max(solution.Variance, 0);
        }

        for (int draw = 0; draw < fit.Draws.Count; draw++)
        {
            if (!fit.Draws.Repeats(draw))
            {
                columns[^1].CopyTo(residuals, 0);
                for (int c = 0; c < fit.Draws.Coefficients; c++)
                {
                    Vectors.AddScaled(residuals, -fit.Draws.Beta(draw)[c], columns[c]);
                }

                block.Visit(new CovarianceFunction(fit.CorrelationAt(draw)), Take, cancellation);
            }

            sink(draw, errors, shares);
        }
    }
}
