using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Bayes;

/// <summary>Under Vecchia's approximation: each draw's residuals y − Xβ, kriged at some places from their surroundings.</summary>
internal static class NearbyKriging
{
    /// <param name="error">The kriged residual, less the place's own if it is a station.</param>
    /// <param name="share">The share of the variance that is left.</param>
    public delegate void Sink(int place, int draw, double error, double share);

    public static void AtTargets(FittedModel fit, Site[] targets, Sink sink, CancellationToken cancellation)
    {
        // The targets follow the stations as rows of zeros, so that their own residuals are zero.
        SpatialModel model = fit.Model;
        double[] Padded(double[] column) => [.. column, .. new double[targets.Length]];
        Observations data = TermBlock.AsObservations([.. model.Sites, .. targets], [.. model.Design.Append(model.Response).Select(Padded)]);
        Run(fit, data, model.Sites.Length, targets.Length, sink, cancellation);
    }

    /// <summary>Kriges each of a block of stations from the others.</summary>
    public static void AtStations(FittedModel fit, int first, int count, Sink sink, CancellationToken cancellation)
    {
        Observations data = TermBlock.AsObservations(fit.Model.Sites, [.. fit.Model.Design, fit.Model.Response]);
        Run(fit, data, first, count, sink, cancellation);
    }

    private static void Run(FittedModel fit, Observations data, int first, int count, Sink sink, CancellationToken cancellation)
    {
        Surroundings.Search search = fit.Surroundings.NewSearch();
        int[] SetOf(int row) => search(data.Sites[row], except: row < fit.Model.Sites.Length ? row : -1).ToArray();
        var block = TermBlock.Cut(data, [.. Enumerable.Range(first, count)], SetOf);
        double[][] columns = block.Columns;
        double[] residuals = new double[columns[0].Length];
        int draw = 0;

        [MethodImpl(Simd.Hot)]
        void Take(int place, KrigingWeights solution) =>
            sink(place, draw, solution.Apply(residuals) - residuals[place], Math.Max(solution.Variance, 0));

        for (; draw < fit.Draws.Count; draw++)
        {
            columns[^1].CopyTo(residuals, 0);
            for (int c = 0; c < fit.Draws.Coefficients; c++)
            {
                Vectors.AddScaled(residuals, -fit.Draws.Beta(draw)[c], columns[c]);
            }

            block.Visit(new CovarianceFunction(fit.CorrelationAt(draw)), Take, cancellation);
        }
    }
}
