using System.Security.Cryptography;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Units are result files: their parts in, their SHA-256 out. So the coordinator never reads a large result.</summary>
internal sealed class ChecksumKernel(IJobStorage storage) : IKernel
{
    public const string Name = "results.checksum/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (BlobRange part in Packing.Unpack<BlobRange[]>(input))
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(storage.Get(part));
        }

        return new(hash.GetHashAndReset(), []);
    }
}
