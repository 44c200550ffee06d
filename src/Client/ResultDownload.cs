using System.Security.Cryptography;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Downloads a job's results, and checks each against its hash. A file that is there in part is continued.</summary>
internal sealed class ResultDownload(ClusterClient client, string job, Action<JobProgress>? progressed)
{
    /// <param name="prepare">Gets the list of the results before any is downloaded.</param>
    public async Task Into(string folder, Action<IReadOnlyList<ResultFile>>? prepare, CancellationToken cancellation)
    {
        ResultFile[] results = await client.Results(job, cancellation);
        string PathOf(ResultFile result) =>
            OutputFolder.Within(folder, result.Name)
            ?? throw new ClusterException($"The cluster named a result outside the folder: {result.Name}");
        long BytesHere(ResultFile result) =>
            new FileInfo(PathOf(result)) is { Exists: true } file && file.Length <= result.Size ? file.Length : 0;

        prepare?.Invoke(results);
        var meter = Transfer.Downloading(results.Sum(result => result.Size), results.Sum(BytesHere), progressed);
        bool isWorthLinks = results.Any(result => result.Size - BytesHere(result) >= ResultLinks.LeastBytes);
        using var bucket = new BucketReader(isWorthLinks ? await client.Links(job, cancellation) : ResultLinks.None);
        foreach (ResultFile result in results)
        {
            long here = BytesHere(result);
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(result))!);
            await using var file = new FileStream(PathOf(result), FileMode.OpenOrCreate, FileAccess.ReadWrite);
            file.SetLength(here);
            bool isRight = await Continue(file, result, bucket, meter, cancellation);
            if (!isRight && here > 0)
            {
                // What was there came from another job, or did not survive a power cut.
                file.SetLength(0);
                meter.Add(-result.Size);
                isRight = await Continue(file, result, bucket, meter, cancellation);
            }

            if (!isRight)
            {
                file.SetLength(0);
                throw new ClusterException($"{result.Name} arrived damaged. Fetch the job again.");
            }
        }
    }

    /// <summary>Appends what a file lacks, and says whether it is then the result.</summary>
    private async Task<bool> Continue(
        FileStream file,
        ResultFile result,
        BucketReader bucket,
        Transfer meter,
        CancellationToken cancellation
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[Math.Clamp(file.Length, 1, 1 << 20)];
        file.Position = 0;
        while (await file.ReadAsync(buffer, cancellation) is > 0 and int count)
        {
            hash.AppendData(buffer, 0, count);
        }

        ValueTask Append(ReadOnlyMemory<byte> bytes, CancellationToken _)
        {
            hash.AppendData(bytes.Span);
            file.Write(bytes.Span);
            meter.Add(bytes.Length);
            return ValueTask.CompletedTask;
        }

        if (file.Length < result.Size)
        {
            await bucket.TryCopy(result, file.Length, Append, cancellation);
        }

        if (file.Length < result.Size)
        {
            await foreach (ReadOnlyMemory<byte> bytes in client.Read(job, result.Name, file.Length, cancellation))
            {
                await Append(bytes, cancellation);
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset()) == result.Sha256;
    }
}
