using System.Diagnostics;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Bench;

/// <summary>The hot kernels on one thread, beside MathNet and OpenBLAS.</summary>
internal static class KernelBenchmark
{
    public static void Run()
    {
        BesideOpenBlas(2000);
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
            var system = new CorrelationSystem(sites, [], [], leastDecay: 1, greatestShape: 2);
            var model = new CovarianceModel([new(StructureFamily.Bounded(CorrelationFamily.Matern), new[,] { { 1.0 } }, 0.25, 0.5)]);
            var matrix = Matrix<double>.Build.Dense(n, n, (i, j) => Math.Exp(-4 * sites[i].DistanceTo(sites[j])));
            Report($"Cholesky, n = {n} (ours also fills the matrix)", () => system.TryFactorise(model), () => matrix.Cholesky());
        }
    }

    /// <summary>The factorisation alone, of one matrix. OpenBLAS gets whichever triangle suits it better.</summary>
    private static void BesideOpenBlas(int n)
    {
        var factor = new PanelCholesky(n, 0);
        double[] matrix = new double[n * n],
            work = new double[n * n],
            panels = new double[factor.Storage.Length];
        for (int i = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
            {
                panels[factor.IndexOf(i, j)] = matrix[i * n + j] = matrix[j * n + i] = Math.Exp(-4 * Math.Sqrt((j - i) / (double)n));
            }
        }

        double ours = LeastCpuMilliseconds(() => panels.CopyTo(factor.Storage), () => factor.TryFactorise(1, 0));
        Console.WriteLine($"  Cholesky alone, n = {n}: {ours:0.0} ms, {Math.Pow(n, 3) / 3e6 / ours:0} GFLOP/s");
        if (OpenBlas.TryLoad() is not { } version)
        {
            Console.WriteLine("  OpenBLAS: skipped, since libopenblas0 is not installed");
            return;
        }

        double peer = "LU".Min(triangle =>
                LeastCpuMilliseconds(() => matrix.CopyTo(work, 0), () => OpenBlas.TryFactorise(work, n, triangle))
            ),
            gap = Math.Abs(factor.LogDeterminant() - Enumerable.Range(0, n).Sum(i => 2 * Math.Log(work[i * n + i])));
        Console.WriteLine($"  {version}: {peer:0.0} ms; ours takes {ours / peer:0.00} times as long; log-determinants differ by {gap:0e0}");
    }

    private static double LeastCpuMilliseconds(Action prepare, Func<bool> factorise) =>
        Enumerable
            .Range(0, 20)
            .Min(_ =>
            {
                prepare();
                TimeSpan start = Environment.CpuUsage.TotalTime;
                return factorise()
                    ? (Environment.CpuUsage.TotalTime - start).TotalMilliseconds
                    : throw new ArithmeticException("The matrix is not positive definite.");
            });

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
