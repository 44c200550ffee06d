namespace ActorGeo.Formats;

/// <summary>An input's contents, with those of its sidecars: the files beside it that say how it is read.</summary>
/// <param name="Sidecars">By their names, which are matched in any case.</param>
internal sealed record InputFile(string Name, byte[] Bytes, IReadOnlyDictionary<string, byte[]>? Sidecars = null)
{
    /// <summary>The layer that the job names within this file; null if it names none.</summary>
    public string? Layer { get; init; }

    /// <summary>The sidecar with another ending, as "prj" gives dem.prj beside dem.asc; null if there is none.</summary>
    public InputFile? WithEnding(string ending) => Sidecar(Path.ChangeExtension(Name, ending));

    /// <summary>The sidecar with a longer name, as ".msk" gives dem.tif.msk beside dem.tif; null if there is none.</summary>
    public InputFile? WithSuffix(string suffix) => Sidecar(Name + suffix);

    /// <summary>The sidecar of that name, in the same case if there is one; null if there is none.</summary>
    public InputFile? Sidecar(string name) =>
        Sidecars
            ?.Where(sidecar => string.Equals(sidecar.Key, name, StringComparison.OrdinalIgnoreCase))
            .OrderByDescending(sidecar => name.AsSpan().CommonPrefixLength(sidecar.Key))
            .Select(sidecar => new InputFile(sidecar.Key, sidecar.Value))
            .FirstOrDefault();
}
