using System.Diagnostics;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Bench;

/// <summary>The hot kernels on one thread, beside MathNet.</summary>
internal static class KernelBenchmark
{
    public static void Run()
    {
        MathNet.Numerics.Control.UseSingleThread();
        var random = new Random(1);
        double[] distances = [.. Enumerable.Range(0, 58 * 192).Select(_ => 0.01 + random.NextDouble())],
            values = new double[distances.Length];
        ICorrelationKernel kernel = CorrelationFamily.Matern.Bind([distances], 1, 2);
        Report(
            "Matérn, a table and 11,136 values",
            () =>
            {
                kernel.Set(4, 0.8, 1);
                kernel.Fill(0, values);
            },
            () => Array.ConvertAll(distances, h => CorrelationFamily.Matern.Correlation(4 * h, 0.8))
        );

        foreach (int n in (int[])[58, 500, 2000])
        {
            Site[] sites = [.. Enumerable.Range(0, n).Select(_ => new Site(random.NextDouble(), random.NextDouble()))];
            var system = new CorrelationSystem(sites, [], [], blocks => CorrelationFamily.Matern.Bind(blocks, 1, 2));
            var matrix = Matrix<double>.Build.Dense(n, n, (i, j) => Math.Exp(-4 * sites[i].DistanceTo(sites[j])));
            Report($"Cholesky, n = {n} (ours also fills the matrix)", () => system.TryFactorise(new(4, 0.5, 0)), () => matrix.Cholesky());
        }
    }

    private static void Report(string name, Action ours, Action peer)
    {
        (double a, double b) = (Microseconds(ours), Microseconds(peer));
        Console.WriteLine($"  {name}: {a:N1} µs, MathNet {b:N1} µs, ratio {b / a:0.0}");
    }

    /// <summary>The mean over the last of three one-second rounds, by when the runtime has optimised the code.</summary>
    private static double Microseconds(Action action)
    {
        double mean = 0;
        for (int round = 0; round < 3; round++)
        {
            (long start, int calls) = (Stopwatch.GetTimestamp(), 0);
            for (; Stopwatch.GetElapsedTime(start).TotalSeconds < 1; calls++)
            {
                action();
            }

            mean = Stopwatch.GetElapsedTime(start).TotalMicroseconds / calls;
        }

        return mean;
    }
}
