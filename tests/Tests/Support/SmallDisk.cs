namespace ActorGeo.Tests.Support;

/// <summary>A file system of a few megabytes, mounted on a folder until it is disposed of.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly string _filler;

    public SmallDisk(string folder, int megabytes)
    {
        Child.RequireRoot();
        Root = Directory.CreateDirectory(folder).FullName;
        _filler = Path.Combine(Root, "filler");
        Child.Run(Child.Require("mount"), "-t", "tmpfs", "-o", $"size={megabytes}m", "none", Root);
    }

    public string Root { get; }

    /// <summary>Takes every byte that is free.</summary>
    public void Fill()
    {
        using var file = new FileStream(_filler, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        byte[] chunk = new byte[1 << 20];
        Assert.Throws<IOException>(void () =>
        {
            while (true)
            {
                file.Write(chunk);
            }
        });
    }

    public void Free() => File.Delete(_filler);

    public void Dispose() => Child.Run(Child.Require("umount"), "--lazy", Root);
}
