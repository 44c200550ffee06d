using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Diagnostics;

/// <summary>The weights of the mixture of models with the best leave-one-out log score (Yao, Vehtari, Simpson and Gelman 2018).</summary>
/// <remarks>
/// They maximise Σᵢ log Σₖ wₖ pᵢₖ over the simplex. With sᵢₖ = pᵢₖ / Σ w p at the present weights, the quadratic approximation of that is
/// greatest where Σᵢ (Σₖ wₖ sᵢₖ − 2)² is least. Each step goes towards that point, as far as the score rises.
/// </remarks>
internal static class Stacking
{
    private const int MostSteps = 200;

    /// <param name="logDensities">For each model, its log predictive density at each point. All are finite.</param>
    public static double[] Weights(double[][] logDensities, CancellationToken cancellation = default)
    {
        double[] greatest = [.. logDensities[0].Select((_, i) => logDensities.Max(model => model[i]))];
        double[][] densities = Array.ConvertAll(logDensities, model => model.Zip(greatest, (own, top) => Math.Exp(own - top)).ToArray());
        double Score(double[] weights) => Mixture(densities, weights).Sum(Math.Log);
        double[] weights = Array.ConvertAll(densities, _ => 1.0 / densities.Length);
        for (int step = 0; step < MostSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] from = weights;
            double[] newton = NewtonPoint(densities, from);
            double present = Score(from);
            double[]? better = Enumerable
                .Range(0, 30)
                .Select(halvings => from.Zip(newton, (now, wanted) => double.Lerp(now, wanted, Math.ScaleB(1, -halvings))).ToArray())
                .FirstOrDefault(trial => Score(trial) > present + 1e-10);
            if (better is null)
            {
                break;
            }

            weights = better;
        }

        return weights;
    }

    private static double[] NewtonPoint(double[][] densities, double[] weights)
    {
        double[] mixture = Mixture(densities, weights);
        var hull = new NearestHullPoint(
            Array.ConvertAll(densities, model => model.Zip(mixture, (own, all) => own / all - 2).ToArray()),
            densities.Length
        );

        // A model may come and go, so the steps are bounded.
        int steps = 0;
        while (steps < 5 * densities.Length && hull.Advance())
        {
            steps++;
        }

        double[] point = new double[densities.Length];
        foreach ((int model, double weight) in hull.Used.Zip(hull.Weights))
        {
            point[model] = weight;
        }

        return point;
    }

    private static double[] Mixture(double[][] densities, double[] weights)
    {
        double[] mixture = new double[densities[0].Length];
        foreach ((double[] model, double weight) in densities.Zip(weights))
        {
            Vectors.AddScaled(mixture, weight, model);
        }

        return mixture;
    }
}
