namespace ActorGeo.Engine.Storage;

/// <summary>Space that is held beside a database, so that a job can be cancelled and deleted when the disk is full.</summary>
/// <remarks>It is given up a little at a time, at the moment of need, since other writers would take whatever lay free.</remarks>
internal sealed class ReserveFile(string path)
{
    private const int Portion = 256 << 10;
    private const int Portions = 16;

    /// <summary>Restores the reserve, if the disk has room for it twice over.</summary>
    public void Fill()
    {
        long lacking = Portion * Portions - (File.Exists(path) ? new FileInfo(path).Length : 0);
        if (lacking > 0 && new DriveInfo(Path.GetDirectoryName(path)!).AvailableFreeSpace > 2 * lacking + StoreSpace.LeastBytes)
        {
            // A file system that compresses would keep zeros in no space.
            byte[] noise = new byte[lacking];
            Random.Shared.NextBytes(noise);
            File.AppendAllBytes(path, noise);
        }
    }

    /// <summary>False when nothing is left to give.</summary>
    public bool TryRelease()
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 } held)
        {
            return false;
        }

        using FileStream file = held.OpenWrite();
        file.SetLength(Math.Max(0, file.Length - Portion));
        file.Flush(flushToDisk: true);
        return true;
    }
}
