using System.Diagnostics;
using System.Globalization;
using ActorGeo.Analyses;
using ActorGeo.Contracts.Work;

namespace ActorGeo.ToyHost;

/// <summary>
/// The real job kinds, <see cref="Copying"/>, and jobs named *.toy whose text is "UNITS MILLISECONDS", and perhaps then the megabytes
/// that a unit claims and those that it takes. With a time of -1 every unit throws, and with -2 it kills its process.
/// </summary>
/// <remarks>
/// The results are workers.txt, with the process that ran each unit, and seconds.txt, with the stage's duration. On a node,
/// TOY_SLOWDOWN multiplies the waits, TOY_STEP_MILLISECONDS lengthens the real kernels' steps, and TOY_LACKS removes a kernel.
/// </remarks>
internal sealed class WaitingCatalog : IAnalysisCatalog
{
    public const int Throws = -1;
    public const int Kills = -2;

    private const string KernelName = "toy.wait/1";

    private readonly AnalysisCatalog _real = new();

    public WaitingCatalog()
    {
        int delay = Variable("TOY_STEP_MILLISECONDS") ?? 0;
        KernelOpener Lengthened(KernelOpener open) => (input, storage) => new Delayed(open(input, storage), delay);
        var kernels = _real.Kernels.Concat(Copying.Kernels).ToDictionary(kernel => kernel.Key, kernel => Lengthened(kernel.Value));
        kernels[KernelName] = (input, _) => new Wait(Packing.Unpack<int[]>(input));
        kernels.Remove(Environment.GetEnvironmentVariable("TOY_LACKS") ?? "");
        Kernels = kernels;
    }

    public IReadOnlyDictionary<string, KernelOpener> Kernels { get; }

    public string InstructionSet => _real.InstructionSet;

    public IAnalysis Open(JobPackage package) =>
        package.Name.EndsWith(".toy", StringComparison.Ordinal) ? new Waiting([.. package.Text.Split(' ').Select(Number), 0, 0])
        : package.Name.StartsWith("copy", StringComparison.Ordinal) ? new Copying(package)
        : _real.Open(package);

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static int? Variable(string name) => Environment.GetEnvironmentVariable(name) is { } text ? Number(text) : null;

    private static void Sleep(int milliseconds, CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(milliseconds);
        cancellation.ThrowIfCancellationRequested();
    }

    private sealed class Delayed(IKernel kernel, int milliseconds) : IKernel
    {
        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            Sleep(milliseconds, cancellation);
            return kernel.Run(unit, step, input, cancellation);
        }
    }

    private sealed class Wait(int[] numbers) : IKernel
    {
        private readonly int _slowdown = Variable("TOY_SLOWDOWN") ?? 1;

        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            (int milliseconds, int megabytes) = (numbers[1], numbers[3]);
            if (milliseconds == Kills)
            {
                Process.GetCurrentProcess().Kill();
            }

            byte[] taken = GC.AllocateUninitializedArray<byte>(megabytes << 20);
            Sleep(
                milliseconds != Throws ? _slowdown * milliseconds : throw new InvalidOperationException("This unit always throws."),
                cancellation
            );
            GC.KeepAlive(taken);
            return new(BitConverter.GetBytes(Environment.ProcessId), []);
        }
    }

    private sealed class Waiting(int[] numbers) : IAnalysis
    {
        public IReadOnlyList<string> Description => [];

        public IReadOnlyList<string> Warnings => [];

        public Cost Cost => new(numbers[0] / 1000.0 * Math.Max(0, numbers[1]), 1, 1 + ((long)numbers[2] << 20));

        public IEnumerable<Stage> Run(string folder, IJobStorage storage)
        {
            using var workers = new StreamWriter(Path.Combine(folder, "workers.txt"));
            long start = Stopwatch.GetTimestamp();
            yield return new Stage
            {
                Title = "Waiting",
                Worker = WorkerKind.Replicate,
                Kernel = KernelName,
                Input = Packing.Pack(numbers),
                Units = numbers[0],
                Fold = (_, outputs) => workers.WriteLine(BitConverter.ToInt32(outputs[0])),
            };
            File.WriteAllText(
                Path.Combine(folder, "seconds.txt"),
                Stopwatch.GetElapsedTime(start).TotalSeconds.ToString(CultureInfo.InvariantCulture)
            );
        }
    }
}
