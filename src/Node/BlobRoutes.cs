using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Blobs;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Node;

/// <summary>Chooses how a node reaches each seed's blobs: directly if it can, and otherwise through that seed.</summary>
internal sealed partial class BlobRoutes(HttpClient http, ILogger logger) : IDisposable
{
    /// <summary>A seed that restarts is a new route, so old ones are dropped, with their caches, beyond this many.</summary>
    private const int MostRoutes = 8;

    private readonly OrderedDictionary<(string Seed, BlobPlace? Place), InputReader> _routes = [];

    /// <summary>These outlive their routes, since a kernel may still be using one.</summary>
    private readonly Dictionary<BlobPlace, IBlobStore?> _buckets = [];

    public JobStorage Locate(RunStep request)
    {
        lock (_routes)
        {
            if (!_routes.TryGetValue((request.Blobs, request.Place), out InputReader? route))
            {
                route = new InputReader(Direct(request.Place) ?? new HttpBlobStore(http, request.Blobs));
                Chosen(logger, route.Blobs);
                _routes.Add((request.Blobs, request.Place), route);
                if (_routes.Count > MostRoutes)
                {
                    _routes.RemoveAt(0);
                }
            }

            return JobStorage.OnNode(route, request.Address.Job, request.Files);
        }
    }

    public void Dispose()
    {
        foreach (IDisposable bucket in _buckets.Values.OfType<IDisposable>())
        {
            bucket.Dispose();
        }
    }

    [LoggerMessage(LogLevel.Information, "Blobs are read and written through {Route}")]
    private static partial void Chosen(ILogger logger, IBlobStore route);

    private IBlobStore? Direct(BlobPlace? place) =>
        place is null ? null
        : S3Address.Is(place.Location) ? Bucket(place)
        : FolderBlobStore.Join(place);

    private IBlobStore? Bucket(BlobPlace place)
    {
        if (!_buckets.TryGetValue(place, out IBlobStore? bucket))
        {
            bucket = S3BlobStore.Connect(place, Environment.GetEnvironmentVariable);
            _buckets[place] = bucket;
        }

        return bucket;
    }
}
