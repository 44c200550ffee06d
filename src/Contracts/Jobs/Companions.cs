namespace ActorGeo.Contracts.Jobs;

/// <summary>Names the files that travel with an input, so that the client which packs them and the job which opens them agree.</summary>
internal static class Companions
{
    private const string Gzip = ".gz";

    /// <summary>An input's sidecars. Those of dem.asc.gz are those of dem.asc, each compressed or not.</summary>
    public static string[] Of(InputPath path)
    {
        if (path.Path.Length > Gzip.Length && path.Path.EndsWith(Gzip, StringComparison.OrdinalIgnoreCase))
        {
            return [.. Of(new(path.Path[..^Gzip.Length])).SelectMany(sidecar => new[] { sidecar, sidecar + Gzip })];
        }

        // A GeoPackage is told by its contents, so a file of any ending may have a database's logs. Names match in any case.
        return [.. path.Sidecars.Union([path.Path + "-wal", path.Path + "-journal"], StringComparer.OrdinalIgnoreCase)];
    }
}
