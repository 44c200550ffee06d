namespace ActorGeo.Seed;

/// <summary>Where a seed's coordinators write their files until these are stored. Its process holds a lock in it.</summary>
/// <remarks>A seed that is killed cannot remove its own, so each new one removes those whose lock nobody holds.</remarks>
internal sealed class ScratchFolder : IDisposable
{
    private const string Prefix = "actorgeo-seed-";
    private const string LockName = "lock";

    private readonly DirectoryInfo _root;
    private readonly FileStream _lock;

    public ScratchFolder()
    {
        Array.ForEach(Directory.GetDirectories(Path.GetTempPath(), Prefix + "*"), RemoveIfAbandoned);
        _root = Directory.CreateTempSubdirectory(Prefix);

        // The lock gets its name only once it is held, or a seed that starts at the same moment could take it.
        string draft = Path.Combine(_root.FullName, "draft");
        _lock = new FileStream(
            draft,
            FileMode.CreateNew,
            FileAccess.Write,
            OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None
        );
        File.Move(draft, Path.Combine(_root.FullName, LockName));
    }

    public DirectoryInfo ForOneRun() => _root.CreateSubdirectory(Guid.NewGuid().ToString("N"));

    public void Dispose()
    {
        _lock.Dispose();
        RemoveIfAbandoned(_root.FullName);
    }

    private static void RemoveIfAbandoned(string folder)
    {
        try
        {
            File.Open(Path.Combine(folder, LockName), FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It is a living seed's, or another user's.
        }
    }
}
