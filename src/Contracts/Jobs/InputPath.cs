namespace ActorGeo.Contracts.Jobs;

/// <summary>A file as the job names it, relative to the job file. The client sends its contents along with the job.</summary>
internal sealed record InputPath(string Path)
{
    /// <summary>The files that are sent with it, if they exist.</summary>
    public string[] Sidecars =>
        System.IO.Path.GetExtension(Path).ToUpperInvariant() switch
        {
            ".SHP" => [Beside("prj"), Beside("dbf"), Beside("cpg"), Beside("shx")],
            ".GPKG" => [Path + "-wal", Path + "-journal"],
            ".ASC" => [Beside("prj")],
            _ => [],
        };

    public override string ToString() => Path;

    /// <summary>The same path with another ending, in the same case.</summary>
    private string Beside(string ending) =>
        System.IO.Path.ChangeExtension(Path, char.IsUpper(Path[^1]) ? ending.ToUpperInvariant() : ending);
}
