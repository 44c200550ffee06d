using System.Diagnostics;
using System.Globalization;
using ActorGeo.Analyses;
using ActorGeo.Contracts.Work;

namespace ActorGeo.ToyHost;

/// <summary>
/// The real job kinds, <see cref="Copying"/>, and jobs named *.toy whose text is "UNITS MILLISECONDS". A negative time makes every
/// unit throw.
/// </summary>
/// <remarks>The results are workers.txt, with the process that ran each unit, and seconds.txt, with the stage's duration.</remarks>
internal sealed class WaitingCatalog : IAnalysisCatalog
{
    private const string KernelName = "toy.wait/1";

    private readonly AnalysisCatalog _real = new();

    public IAnalysis Open(JobPackage package) =>
        package.Name.EndsWith(".toy", StringComparison.Ordinal) && package.Text.Split(' ') is [string units, string milliseconds]
            ? new Waiting(int.Parse(units, CultureInfo.InvariantCulture), int.Parse(milliseconds, CultureInfo.InvariantCulture))
        : package.Name.StartsWith("copy", StringComparison.Ordinal) ? new Copying(package)
        : _real.Open(package);

    public IKernel OpenKernel(string name, byte[] stageInput, IJobStorage storage) =>
        name == KernelName ? new Wait(BitConverter.ToInt32(stageInput))
        : Copying.OpenKernel(name, stageInput, storage) ?? _real.OpenKernel(name, stageInput, storage);

    private sealed class Wait(int milliseconds) : IKernel
    {
        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            Thread.Sleep(milliseconds >= 0 ? milliseconds : throw new InvalidOperationException("This unit always throws."));
            return new(BitConverter.GetBytes(Environment.ProcessId), []);
        }
    }

    private sealed class Waiting(int units, int milliseconds) : IAnalysis
    {
        public IReadOnlyList<string> Description => [];

        public IReadOnlyList<string> Warnings => [];

        public Cost Cost => new(units / 1000.0 * milliseconds, 1, 1);

        public IEnumerable<Stage> Run(string folder, IJobStorage storage)
        {
            using var workers = new StreamWriter(Path.Combine(folder, "workers.txt"));
            long start = Stopwatch.GetTimestamp();
            yield return new Stage
            {
                Title = "Waiting",
                Worker = WorkerKind.Replicate,
                Kernel = KernelName,
                Input = BitConverter.GetBytes(milliseconds),
                Units = units,
                Fold = (_, outputs) => workers.WriteLine(BitConverter.ToInt32(outputs[0])),
            };
            File.WriteAllText(
                Path.Combine(folder, "seconds.txt"),
                Stopwatch.GetElapsedTime(start).TotalSeconds.ToString(CultureInfo.InvariantCulture)
            );
        }
    }
}
