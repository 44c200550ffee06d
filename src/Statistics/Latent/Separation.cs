using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Latent;

/// <summary>
/// Finds terms that part the outcomes completely. Their likelihood has no maximum, so under a flat prior there is no posterior.
/// </summary>
internal static class Separation
{
    private const int Iterations = 25;

    /// <summary>The fixed column that most carries the direction in which the plain regression runs away; null if it converges.</summary>
    /// <remarks>Newton's method then keeps taking steps of about 1 in a logit or a logarithm, and of about 1 / z in a probit.</remarks>
    public static int? Column(LatentModel model)
    {
        double[][] design = model.Field.Design[..model.FixedColumns];
        var basis = new OrthonormalBasis(design);
        int p = design.Length;
        double unit = model.Distribution.HoldsNugget ? model.Scale : 1;
        var nuisance = new Nuisance(1, unit * unit);
        double[] eta = [.. model.Field.Response.Zip(basis.Residual(model.Field.Response), (value, rest) => value - rest)];
        double[] step = [];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            LogLikelihood[] terms = [.. model.Data.Select((datum, i) => model.Distribution.At(datum, eta[i], nuisance))];
            double[] slopes = Array.ConvertAll(terms, term => term.Slope);
            double[] information = new double[p * p];
            step = [.. basis.Columns.Select(column => Vectors.Dot(column, slopes))];
            for (int a = 0; a < p; a++)
            {
                double[] weighted = [.. basis.Columns[a].Select((value, i) => value * terms[i].Curvature)];
                for (int b = 0; b <= a; b++)
                {
                    information[a * p + b] = Vectors.Dot(weighted, basis.Columns[b]) * (a == b ? 1 + 1e-14 : 1) + (a == b ? 1e-300 : 0);
                }
            }

            SmallCholesky.TryFactorise(information, p);
            SmallCholesky.SolveLower(information, p, step);
            SmallCholesky.SolveUpper(information, p, step);
            double[] change = new double[eta.Length];
            for (int c = 0; c < p; c++)
            {
                Vectors.AddScaled(change, step[c], basis.Columns[c]);
            }

            double longest = change.Max(Math.Abs) / unit;
            if (longest < 0.01)
            {
                return null;
            }

            Vectors.AddScaled(eta, Math.Min(1, 4 / longest), change);
        }

        basis.ToCoefficients(step);
        return Enumerable.Range(0, p).MaxBy(c => Math.Abs(step[c]) * Interval.Of(design[c]).Width);
    }
}
