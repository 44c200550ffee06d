using System.Text;
using System.Text.Json;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;

namespace ActorGeo.ToyHost;

/// <summary>A job whose file's name starts with "copy". It copies its one input to maps/copy.bin, by the path that a map takes.</summary>
/// <remarks>
/// Units read scattered stripes of the input and store them reversed. Later units get ranges of those blobs and store the stripes
/// the right way round. Neighbouring stripes of the result are never in one blob.
/// </remarks>
internal sealed class Copying : IAnalysis
{
    private const string Scatter = "toy.scatter/1";
    private const string Gather = "toy.gather/1";

    /// <summary>A prime, so that stripes straddle the pieces and blocks of the input.</summary>
    private const int StripeBytes = 10_007;

    /// <summary>So many units take turns at the stripes of a band of the file.</summary>
    private const int UnitsPerBand = 8;

    private const int StripesPerUnit = 64;

    private readonly InputContent _input;

    public Copying(JobPackage package)
    {
        _input = package.Contents.Values.Single();
        Console.Error.WriteLine($"Opened {package.Name}");
    }

    public IReadOnlyList<string> Description => [];

    public IReadOnlyList<string> Warnings => [];

    public Cost Cost => new(1, 1, 1);

    public IReadOnlyList<AssembledFile> Assembled { get; private set; } = [];

    public static Dictionary<string, KernelOpener> Kernels =>
        new()
        {
            [Scatter] = (input, storage) => new Scattering(storage, Encoding.ASCII.GetString(input)),
            [Gather] = (_, storage) => new Gathering(storage),
        };

    public IEnumerable<Stage> Run(string folder, IJobStorage storage)
    {
        int stripes = (int)((_input.Length + StripeBytes - 1) / StripeBytes);
        var blobs = new BlobRange[(stripes / (UnitsPerBand * StripesPerUnit) + 1) * UnitsPerBand];
        var scatter = new Stage
        {
            Title = "Scattering",
            Worker = WorkerKind.Tile,
            Kernel = Scatter,
            Input = Encoding.ASCII.GetBytes(_input.Hash),
            Units = blobs.Length,
            Fold = (unit, outputs) => blobs[unit] = Packing.Unpack<BlobRange>(outputs[0]),
        };
        yield return scatter;
        yield return scatter with { Title = "Gathering", Kernel = Gather, UnitInput = unit => Packing.Pack(blobs[unit]) };

        BlobRange Part(int stripe)
        {
            int row = stripe / UnitsPerBand;
            BlobRange blob = blobs[row / StripesPerUnit * UnitsPerBand + stripe % UnitsPerBand];
            return blob.Slice(row % StripesPerUnit * StripeBytes, (int)Math.Min(StripeBytes, _input.Length - (long)stripe * StripeBytes));
        }

        Assembled = [new("maps/copy.bin", [.. Enumerable.Range(0, stripes).Select(Part)], _input.Hash)];
        var record = new Dictionary<string, object>
        {
            ["format_version"] = 1,
            ["program_version"] = Product.Version,
            ["instruction_set"] = "any",
            ["job"] = new { kind = "copy" },
            ["inputs"] = new { },
            ["dropped"] = Array.Empty<int>(),
            ["files"] = new[] { Assembled[0].Name, "run.json" },
            ["sha256"] = Assembled.ToDictionary(file => file.Name, file => file.Sha256),
        };
        File.WriteAllText(Path.Combine(folder, "run.json"), JsonSerializer.Serialize(record));
    }

    private static StepResult Store(IJobStorage storage, byte[] content)
    {
        Array.Reverse(content);
        return new(Packing.Pack(storage.Put(content)), []);
    }

    private sealed class Scattering(IJobStorage storage, string hash) : IKernel
    {
        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            using var stripes = new MemoryStream();
            byte[] buffer = new byte[StripeBytes];
            for (int number = 0; number < StripesPerUnit; number++)
            {
                long row = (long)(unit / UnitsPerBand) * StripesPerUnit + number;
                using Stream file = storage.OpenInput(hash);
                file.Position = (row * UnitsPerBand + unit % UnitsPerBand) * StripeBytes;
                stripes.Write(buffer, 0, file.ReadAtLeast(buffer, StripeBytes, throwOnEndOfStream: false));
            }

            return Store(storage, stripes.ToArray());
        }
    }

    private sealed class Gathering(IJobStorage storage) : IKernel
    {
        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            BlobRange blob = Packing.Unpack<BlobRange>(input);
            int third = blob.Length / 3;
            return Store(storage, [.. storage.Get(blob.Slice(0, third)), .. storage.Get(blob.Slice(third, blob.Length - third))]);
        }
    }
}
