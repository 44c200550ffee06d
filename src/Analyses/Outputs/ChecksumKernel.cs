using System.Security.Cryptography;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Outputs;

/// <summary>The parts of some result files in, the SHA-256 of each out. So the coordinator never reads a large result.</summary>
internal sealed class ChecksumKernel(IJobStorage storage) : IKernel
{
    public const string Name = "results.checksum/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation) =>
        new(Packing.Pack(Array.ConvertAll(Packing.Unpack<BlobRange[][]>(input), parts => Hash(parts, cancellation))), []);

    private string Hash(BlobRange[] parts, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (BlobRange part in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(storage.Get(part));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
