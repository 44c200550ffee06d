using System.Buffers;
using System.Net;
using System.Runtime.InteropServices;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Amazon;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace ActorGeo.Engine.Blobs;

/// <summary>An object for each blob, in S3 or a server like it. S3 shows an object only once all of it has arrived.</summary>
internal sealed class S3BlobStore : IBlobHome, IDisposable
{
    /// <summary>S3's limit for one request.</summary>
    private const int MostDeleted = 1000;

    /// <summary>The SDK's own limit ends with a response's headers, and a body can stall too.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>A download that outlasts its links goes on through the seed.</summary>
    private static readonly TimeSpan LinkLife = TimeSpan.FromHours(6);

    private readonly AmazonS3Client _client;
    private readonly bool _isPlain;
    private readonly S3Address _address;

    private S3BlobStore(BlobPlace place, AWSCredentials credentials)
    {
        _address = S3Address.Parse(place.Location);
        _isPlain = place.Endpoint?.StartsWith("http:", StringComparison.OrdinalIgnoreCase) == true;
        var config = new AmazonS3Config
        {
            // Not every server knows the newer checksums. A request's signature covers the SHA-256 of its body anyway.
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
            MaxErrorRetry = 2,
        };
        if (place.Endpoint is null)
        {
            config.RegionEndpoint = RegionEndpoint.GetBySystemName(place.Region);
        }
        else
        {
            config.ServiceURL = place.Endpoint;
            config.AuthenticationRegion = place.Region;
            config.ForcePathStyle = true;
        }

        _client = new AmazonS3Client(credentials, config);
    }

    /// <summary>Null when the environment holds no credentials. They are sought nowhere else.</summary>
    /// <param name="variable">Gives a variable of the environment.</param>
    public static S3BlobStore? Connect(BlobPlace place, Func<string, string?> variable)
    {
        string? key = variable("AWS_ACCESS_KEY_ID")?.Trim();
        string? secret = variable("AWS_SECRET_ACCESS_KEY")?.Trim();
        string? session = variable("AWS_SESSION_TOKEN")?.Trim();
        if (string.IsNullOrEmpty(key) || string.IsNullOrEmpty(secret))
        {
            return null;
        }

        return string.IsNullOrEmpty(session)
            ? new(place, new BasicAWSCredentials(key, secret))
            : new(place, new SessionAWSCredentials(key, secret, session));
    }

    public void Put(string owner, string hash, ReadOnlyMemory<byte> content)
    {
        ArraySegment<byte> bytes = MemoryMarshal.TryGetArray(content, out ArraySegment<byte> segment) ? segment : content.ToArray();
        var request = new PutObjectRequest
        {
            BucketName = _address.Bucket,
            Key = Key(owner, hash),
            InputStream = new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false),
            UseChunkEncoding = false,
        };
        Call(limit => _client.PutObjectAsync(request, limit)).GetAwaiter().GetResult();
    }

    public byte[] Get(string owner, string hash)
    {
        byte[] content = [];
        Fetch(owner, hash, null, length => content = new byte[length], default).GetAwaiter().GetResult();
        return content;
    }

    public void Read(string owner, string hash, long offset, Span<byte> buffer)
    {
        using IMemoryOwner<byte> rented = MemoryPool<byte>.Shared.Rent(buffer.Length);
        Memory<byte> copy = rented.Memory[..buffer.Length];
        ReadAsync(owner, hash, offset, copy, default).GetAwaiter().GetResult();
        copy.Span.CopyTo(buffer);
    }

    public Task ReadAsync(string owner, string hash, long offset, Memory<byte> buffer, CancellationToken cancellation) =>
        Fetch(
            owner,
            hash,
            new ByteRange(offset, offset + buffer.Length - 1),
            length => length == buffer.Length ? buffer : throw BlobNames.Lost(owner, hash),
            cancellation
        );

    public Uri Link(string owner, string hash)
    {
        var request = new GetPreSignedUrlRequest
        {
            BucketName = _address.Bucket,
            Key = Key(owner, hash),
            Expires = DateTime.UtcNow + LinkLife,
            Protocol = _isPlain ? Protocol.HTTP : Protocol.HTTPS,
        };
        return new(_client.GetPreSignedURL(request));
    }

    public IReadOnlyList<string> List(string owner)
    {
        var request = new ListObjectsV2Request { BucketName = _address.Bucket, Prefix = $"{_address.Prefix}{BlobNames.Checked(owner)}/" };
        var names = new List<string>();
        do
        {
            ListObjectsV2Response page = Call(limit => _client.ListObjectsV2Async(request, limit)).GetAwaiter().GetResult();
            names.AddRange((page.S3Objects ?? []).Select(found => found.Key[request.Prefix.Length..]));
            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        } while (request.ContinuationToken is not null);
        return names.FindAll(ContentAddress.IsValid);
    }

    public void Delete(string owner, IReadOnlyList<string> hashes)
    {
        foreach (string[] keys in hashes.Select(hash => Key(owner, hash)).Chunk(MostDeleted))
        {
            Call(limit => Delete(keys, limit)).GetAwaiter().GetResult();
        }
    }

    public void Dispose() => _client.Dispose();

    public override string ToString() => _address.ToString();

    private string Key(string owner, string hash) => _address.Prefix + BlobNames.Key(owner, hash);

    private async Task<bool> Delete(string[] keys, CancellationToken limit)
    {
        try
        {
            var request = new DeleteObjectsRequest { BucketName = _address.Bucket };
            Array.ForEach(keys, request.AddKey);
            await _client.DeleteObjectsAsync(request, limit).ConfigureAwait(false);
        }
        catch (AmazonS3Exception)
        {
            // Servers disagree on the checksum that this request needs. One at a time works on all, or shows what is wrong.
            foreach (string key in keys)
            {
                await _client.DeleteObjectAsync(_address.Bucket, key, limit).ConfigureAwait(false);
            }
        }

        return true;
    }

    /// <param name="buffer">Gives the place for a body of a length.</param>
    private Task<bool> Fetch(string owner, string hash, ByteRange? range, Func<long, Memory<byte>> buffer, CancellationToken cancellation)
    {
        var request = new GetObjectRequest { BucketName = _address.Bucket, Key = Key(owner, hash), ByteRange = range };
        return Call(
            async limit =>
            {
                try
                {
                    using GetObjectResponse response = await _client.GetObjectAsync(request, limit).ConfigureAwait(false);
                    await response.ResponseStream.ReadExactlyAsync(buffer(response.ContentLength), limit).ConfigureAwait(false);
                    return true;
                }
                catch (AmazonS3Exception fault)
                    when (fault.ErrorCode == "NoSuchKey" || fault.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
                {
                    throw BlobNames.Lost(owner, hash);
                }
            },
            cancellation
        );
    }

    /// <summary>Tells a refusal, which needs the operator, from an outage, which may pass.</summary>
    private async Task<T> Call<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancellation = default)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            return await request(limit.Token).ConfigureAwait(false);
        }
        catch (AmazonServiceException fault)
            when (fault.StatusCode == HttpStatusCode.InsufficientStorage || fault.ErrorCode == "QuotaExceeded")
        {
            throw new StoreFullException($"{_address} is full.");
        }
        catch (AmazonServiceException fault)
            when ((int)fault.StatusCode is >= 300 and < 500 and not (408 or 429) && fault.ErrorCode != "RequestTimeout")
        {
            // The server's own words may quote the key's id, so only its code is passed on.
            throw new IOException(
                $"{_address} refused a request: {(int)fault.StatusCode} {fault.ErrorCode}. "
                    + "Check that the bucket exists, AWS_REGION, and that the credentials may list, read, write and delete there."
            );
        }
        catch (Exception fault)
            when (fault is AmazonServiceException or AmazonClientException or HttpRequestException or IOException or TimeoutException
                || (fault is OperationCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new BlobsAwayException($"{_address} does not answer: {fault.Message}", fault);
        }
    }
}
