namespace ActorGeo.Contracts.Jobs;

/// <summary>A file as the job names it, relative to the job file. The client sends its contents along with the job.</summary>
internal sealed record InputPath(string Path)
{
    private const string Gzip = ".gz";

    /// <summary>The files that are sent with it, if they exist, in any case.</summary>
    public string[] Sidecars
    {
        get
        {
            // Those of dem.asc.gz are those of dem.asc, each compressed or not.
            if (Path.Length > Gzip.Length && Path.EndsWith(Gzip, StringComparison.OrdinalIgnoreCase))
            {
                return [.. new InputPath(Path[..^Gzip.Length]).Sidecars.SelectMany(sidecar => new[] { sidecar, sidecar + Gzip })];
            }

            // A raster and a GeoPackage are known by their contents, so they may have any ending.
            string[] own = System.IO.Path.GetExtension(Path).ToUpperInvariant() switch
            {
                ".SHP" => [Beside("prj"), Beside("dbf"), Beside("cpg"), Beside("shx")],
                ".GPKG" => [],
                _ => Path.Length > 0 ? RasterSidecars() : [],
            };
            return [.. own.Union([Path + "-wal", Path + "-journal"], StringComparer.OrdinalIgnoreCase)];
        }
    }

    public override string ToString() => Path;

    private string[] RasterSidecars()
    {
        // The world file of dem.tif is dem.tfw, dem.tifw or dem.wld.
        string own = System.IO.Path.GetExtension(Path).TrimStart('.').ToLowerInvariant();
        string[] world = own.Length >= 2 ? [$"{own[0]}{own[^1]}w", $"{own}w", "wld"] : ["wld"];
        string[] endings = ["prj", "aux", "tab", .. world];
        string[] sidecars = [Path + ".aux.xml", Path + ".aux", Path + ".msk", .. endings.Select(Beside)];
        return [.. sidecars.Distinct().Where(sidecar => sidecar != Path)];
    }

    /// <summary>The same path with another ending, in the same case.</summary>
    private string Beside(string ending) =>
        System.IO.Path.ChangeExtension(Path, char.IsUpper(Path[^1]) ? ending.ToUpperInvariant() : ending);
}
