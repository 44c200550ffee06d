using System.Text;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>Where a job store keeps its bytes.</summary>
/// <param name="Location">A folder, or s3://bucket/prefix. Null is a folder beside SQLite's file, or PostgreSQL itself.</param>
/// <param name="Endpoint">The URL of an S3 server other than Amazon's.</param>
internal sealed record BlobSettings(string? Location = null, string? Endpoint = null, string Region = BlobSettings.DefaultRegion)
{
    public const string DefaultRegion = "us-east-1";

    /// <summary>The bucket, as nodes are told of it; null if the blobs are not in S3.</summary>
    public BlobPlace? Bucket => Location is not null && S3Address.Is(Location) ? new(Location, Endpoint, Region) : null;

    public void Validate()
    {
        if (Bucket is not null)
        {
            _ = S3Address.Parse(Bucket.Location);
        }
        else if (Location is not null && (Location.Length == 0 || Location.Contains("://", StringComparison.Ordinal)))
        {
            throw new InputException("--blobs takes a folder, or s3://BUCKET/PREFIX. An S3 server's URL goes in --s3-endpoint.");
        }
        else if (Endpoint is not null)
        {
            throw new InputException("--s3-endpoint needs --blobs s3://BUCKET/PREFIX.");
        }

        // The endpoint travels to the nodes, so it may hold no password.
        bool isUrl = Uri.TryCreate(Endpoint, UriKind.Absolute, out Uri? url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "" };
        if (Endpoint is not null && !isUrl)
        {
            throw new InputException("Write --s3-endpoint as https://HOST:PORT or http://HOST:PORT. Credentials go in the environment.");
        }
    }

    /// <summary>Opens a job store's blobs, and moves to them any that its database still holds.</summary>
    /// <exception cref="InputException">The job store's blobs are elsewhere, or these are another's.</exception>
    public IBlobHome Open(Database database)
    {
        var rows = new DatabaseBlobStore(database);
        (string id, bool isExternal) = database
            .Query("SELECT id, external FROM blob_store", row => (row.GetString(0), row.GetInt32(1) != 0))
            .Single();
        if (OpenExternal(database) is not { } blobs)
        {
            return isExternal ? throw NotIn(rows) : rows;
        }

        byte[] label = Encoding.UTF8.GetBytes($"ActorGeo blobs, layout 1, of the job store {id}\n");
        string ours = ContentAddress.Of(label);
        IReadOnlyList<string> labels = blobs.List(BlobNames.Label);
        if (isExternal && !labels.Contains(ours))
        {
            throw NotIn(blobs);
        }

        if (!isExternal)
        {
            // Each store would delete inputs that the other needs. Beside jobs.db, though, a label can only be a deleted store's.
            if (Location is not null && labels.Any(other => other != ours))
            {
                throw new InputException($"{blobs} holds the blobs of another job store. Give --blobs a folder or a prefix of its own.");
            }

            blobs.Put(BlobNames.Label, ours, label);
            database.Transact(sql => sql.Execute("UPDATE blob_store SET external = 1"), durable: true);
        }

        rows.MoveTo(blobs);
        database.Shrink();
        return blobs;
    }

    private static InputException NotIn(IBlobHome blobs) =>
        new(
            $"The job store's blobs are not in {blobs}. Put them back, or name their place with --blobs, the same on every seed. "
                + "If they are lost, start with a new store."
        );

    private IBlobHome? OpenExternal(Database database)
    {
        if (Bucket is not null)
        {
            return S3BlobStore.Connect(Bucket, Environment.GetEnvironmentVariable)
                ?? throw new InputException("S3 needs credentials. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.");
        }

        return (Location ?? database.BlobFolder) is { } folder ? new FolderBlobStore(folder) : null;
    }
}
