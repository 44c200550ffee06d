using ActorGeo.Bench;

// Started by bench/run, from the root of the checkout.
var benchmarks = new Dictionary<string, Action>
{
    ["kernels"] = KernelBenchmark.Run,
    ["startup"] = StartupBenchmark.Run,
    ["tables"] = TableBenchmark.Run,
    ["cyprus"] = CyprusBenchmark.Run,
    ["draws"] = DrawsBenchmark.Run,
    ["country"] = CyprusBenchmark.Million,
    ["sampling"] = LargeBenchmark.Sampling,
    ["counts"] = ResponseBenchmarks.Counts,
    ["censored"] = ResponseBenchmarks.Censored,
    ["geostatistics"] = GeostatisticsBenchmark.Run,
    ["calibration"] = CalibrationBenchmark.Run,
    ["splits"] = AutomaticBenchmark.Splits,
    ["variants"] = AfterFitBenchmarks.Variants,
    ["zones"] = AfterFitBenchmarks.Zones,
    ["time"] = TimeBenchmark.Run,
    ["scaling"] = ClusterBenchmarks.Scaling,
    ["slots"] = ClusterBenchmarks.Slots,
    ["stragglers"] = ClusterBenchmarks.Stragglers,
    ["ceilings"] = () => RegionBenchmarks.Ceilings(onS3: false),
    ["ceilings-s3"] = () => RegionBenchmarks.Ceilings(onS3: true),
    ["threads"] = RegionBenchmarks.Threads,
    ["cells"] = RegionBenchmarks.Cells,
    ["heaton"] = HeatonBenchmark.Run,
    ["gaps"] = GapBenchmark.Run,
    ["large"] = LargeBenchmark.Run,
    ["estimates"] = EstimateBenchmark.Run,
    ["patterns"] = PatternBenchmark.Run,
    ["million"] = PatternBenchmark.Million,
};
if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"The benchmarks are: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, {ActorGeo.Statistics.Numerics.Simd.Description}, .NET {Environment.Version}");
foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n{name}");
    benchmarks[name]();
}

return 0;
