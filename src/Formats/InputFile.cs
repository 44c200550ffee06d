namespace ActorGeo.Formats;

/// <summary>An input, with its sidecars: the files beside it that say how it is read. Threads may share one.</summary>
/// <remarks>Nothing is read until it is asked for, and no stream stays open between two reads.</remarks>
internal sealed record InputFile
{
    /// <summary>The size of the largest file that is read whole.</summary>
    public const long MaxWholeBytes = 256L << 20;

    /// <summary>Enough for any format's signature, and for the blanks that may come before a text's first word.</summary>
    private const int StartBytes = 8192;

    private readonly Func<Stream> _open;

    // A read that fails is not remembered, since a remote store may answer the next one.
    private readonly Lazy<byte[]> _whole;
    private readonly Lazy<byte[]> _start;

    /// <param name="open">Gives a stream that can be read at any offset.</param>
    public InputFile(string name, long length, Func<Stream> open)
    {
        Name = name;
        Length = length;
        _open = open;
        _whole = new(() => length <= MaxWholeBytes ? Fetch(0, (int)length) : throw TooLarge(), LazyThreadSafetyMode.PublicationOnly);
        _start = new(() => [.. Read(0, (int)Math.Min(length, StartBytes))], LazyThreadSafetyMode.PublicationOnly);
    }

    /// <param name="sidecars">By their names.</param>
    public InputFile(string name, byte[] bytes, IReadOnlyDictionary<string, byte[]>? sidecars = null)
        : this(name, bytes.Length, () => new MemoryStream(bytes, writable: false))
    {
        _whole = new(bytes);
        Sidecars = [.. sidecars?.Select(sidecar => new InputFile(sidecar.Key, sidecar.Value)) ?? []];
    }

    public string Name { get; }

    public long Length { get; }

    /// <summary>Their names are matched in any case.</summary>
    public IReadOnlyList<InputFile> Sidecars { get; init; } = [];

    /// <summary>The layer that the job names within this file; null if it names none.</summary>
    public string? Layer { get; init; }

    /// <summary>The whole file.</summary>
    /// <exception cref="InvalidDataException">It is larger than <see cref="MaxWholeBytes"/>.</exception>
    public byte[] Bytes => _whole.Value;

    /// <summary>The first bytes, which tell the format.</summary>
    public byte[] Start => _start.Value;

    /// <summary>Reads a run of bytes that lies within the file, in one request.</summary>
    public ArraySegment<byte> Read(long offset, int count) =>
        _whole.IsValueCreated ? new ArraySegment<byte>(Bytes, (int)offset, count) : Fetch(offset, count);

    /// <summary>The sidecar with another ending, as "prj" gives dem.prj beside dem.asc; null if there is none.</summary>
    public InputFile? WithEnding(string ending) => Sidecar(Path.ChangeExtension(Name, ending));

    /// <summary>The sidecar with a longer name, as ".msk" gives dem.tif.msk beside dem.tif; null if there is none.</summary>
    public InputFile? WithSuffix(string suffix) => Sidecar(Name + suffix);

    /// <summary>The sidecar of that name, in the same case if there is one; null if there is none.</summary>
    public InputFile? Sidecar(string name) =>
        Sidecars
            .Where(sidecar => string.Equals(sidecar.Name, name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(sidecar => name.AsSpan().CommonPrefixLength(sidecar.Name));

    private byte[] Fetch(long offset, int count)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(count);
        using Stream stream = _open();
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private InvalidDataException TooLarge() =>
        new(
            $"{Name} has {Math.Ceiling(Length / (double)(1 << 20)):N0} MB, and the limit is {MaxWholeBytes >> 20} MB for any file but a "
                + "GeoTIFF or NetCDF. Unpack an archive, convert a raster with 'gdal_translate -co TILED=YES in.asc out.tif', and crop "
                + "or thin anything else."
        );
}
