namespace ActorGeo.Engine.Blobs;

/// <summary>A file that appears at its destination whole, or not at all.</summary>
internal sealed class DraftFile(string draft, string destination) : IDisposable
{
    private readonly FileStream _file = new(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);

    public void Write(ReadOnlySpan<byte> bytes) => _file.Write(bytes);

    public void Commit()
    {
        // Were the name to reach the disk before the bytes, a power cut would leave a short file under it.
        _file.Flush(flushToDisk: true);
        _file.Dispose();
        File.Move(draft, destination, overwrite: true);
        Disk.FlushFolder(Path.GetDirectoryName(destination)!);
    }

    public void Dispose()
    {
        _file.Dispose();
        if (File.Exists(draft))
        {
            File.Delete(draft);
        }
    }
}
