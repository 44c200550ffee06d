using System.Buffers;
using System.Security.Cryptography;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Microsoft.Win32.SafeHandles;

namespace ActorGeo.Engine.Blobs;

/// <summary>A file for each blob, in a folder for each owner. Several processes may share it.</summary>
/// <remarks>A blob is written under another name, and gets its own only when it is on the disk.</remarks>
internal sealed class FolderBlobStore(string folder) : IBlobHome
{
    private const string Partial = "partial";
    private const string Tokens = "tokens";

    public string Root { get; } = Path.GetFullPath(folder);

    /// <summary>A read of a file is cheap, so the window need only stay in the processor's cache.</summary>
    public int WindowBytes => 1 << 20;

    /// <summary>The seed's folder, if this process sees that very folder and may write in it; otherwise null.</summary>
    public static FolderBlobStore? Join(BlobPlace place)
    {
        string token = Path.Combine(place.Location, Tokens, Path.GetFileName(place.Token ?? ""));
        if (!File.Exists(token))
        {
            return null;
        }

        try
        {
            File.Create($"{token}-{Guid.NewGuid():N}", 1, FileOptions.DeleteOnClose).Dispose();
            return new(place.Location);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Leaves a new token in place of a seed's last, so that no copy of the folder can pass for it.</summary>
    public BlobPlace Offer(string seed)
    {
        DirectoryInfo tokens = Directory.CreateDirectory(Path.Combine(Root, Tokens));
        string prefix = ContentAddress.Of(seed)[..16];
        foreach (FileInfo earlier in tokens.GetFiles($"{prefix}-*"))
        {
            earlier.Delete();
        }

        string token = $"{prefix}-{Guid.NewGuid():N}";
        File.WriteAllBytes(Path.Combine(tokens.FullName, token), []);
        return new(Root, Token: token);
    }

    public void Put(string owner, string hash, ReadOnlyMemory<byte> content)
    {
        var stored = new FileInfo(PathOf(owner, hash));
        if (stored.Exists && stored.Length == content.Length)
        {
            // Its writer may have been killed before the name reached the disk.
            Disk.FlushFolder(stored.DirectoryName!);
            return;
        }

        using DraftFile draft = Draft(owner, hash);
        draft.Write(content.Span);
        draft.Commit();
    }

    public async Task<bool> TryReceive(string owner, string hash, Stream body, int length, CancellationToken cancellation)
    {
        using DraftFile draft = Draft(owner, hash);
        using var received = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(WindowBytes);
        for (int left = length; left > 0; left -= WindowBytes)
        {
            Memory<byte> chunk = buffer.Memory[..Math.Min(left, WindowBytes)];
            await body.ReadExactlyAsync(chunk, cancellation);
            received.AppendData(chunk.Span);
            draft.Write(chunk.Span);
        }

        if (Convert.ToHexStringLower(received.GetHashAndReset()) != hash)
        {
            return false;
        }

        draft.Commit();
        return true;
    }

    public byte[] Get(string owner, string hash)
    {
        using SafeFileHandle file = Open(owner, hash);
        byte[] content = GC.AllocateUninitializedArray<byte>(checked((int)RandomAccess.GetLength(file)));
        return TryFill(file, content, 0) ? content : throw BlobNames.Lost(owner, hash);
    }

    public void Read(string owner, string hash, long offset, Span<byte> buffer)
    {
        using SafeFileHandle file = Open(owner, hash);
        if (!TryFill(file, buffer, offset))
        {
            throw BlobNames.Lost(owner, hash);
        }
    }

    public IReadOnlyList<string> List(string owner) =>
        [.. FilesIn(FolderOf(owner)).Concat(FilesIn(DraftsOf(owner))).Select(HashOf).Where(ContentAddress.IsValid).Distinct()];

    public void Delete(string owner, IReadOnlyList<string> hashes)
    {
        IEnumerable<string> drafts = FilesIn(DraftsOf(owner)).Where(draft => hashes.Contains(HashOf(draft)));
        foreach (string path in hashes.Select(hash => PathOf(owner, hash)).Concat(drafts).Where(File.Exists))
        {
            File.Delete(path);
        }

        // The folder of the inputs stays, since an upload may be about to write in it.
        if (BlobNames.IsJob(owner))
        {
            RemoveIfEmpty(DraftsOf(owner));
            RemoveIfEmpty(FolderOf(owner));
        }
    }

    public override string ToString() => Root;

    private static bool TryFill(SafeFileHandle file, Span<byte> buffer, long offset)
    {
        while (!buffer.IsEmpty && RandomAccess.Read(file, buffer, offset) is > 0 and int count)
        {
            buffer = buffer[count..];
            offset += count;
        }

        return buffer.IsEmpty;
    }

    private static string HashOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static string[] FilesIn(string path) => Directory.Exists(path) ? Directory.GetFiles(path) : [];

    private static void RemoveIfEmpty(string path)
    {
        try
        {
            Directory.Delete(path);
        }
        catch (IOException)
        {
            // It is gone already, or holds more; then whoever deletes the rest removes it.
        }
    }

    private string FolderOf(string owner) => Path.Combine(Root, BlobNames.Checked(owner));

    private string DraftsOf(string owner) => Path.Combine(FolderOf(owner), Partial);

    private string PathOf(string owner, string hash) => Path.Combine(Root, BlobNames.Key(owner, hash));

    private DraftFile Draft(string owner, string hash)
    {
        string path = PathOf(owner, hash);
        Disk.CreateFolder(FolderOf(owner));
        Directory.CreateDirectory(DraftsOf(owner));
        return new(Path.Combine(DraftsOf(owner), $"{hash}.{Guid.NewGuid():N}"), path);
    }

    private SafeFileHandle Open(string owner, string hash)
    {
        try
        {
            return File.OpenHandle(PathOf(owner, hash), share: FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw BlobNames.Lost(owner, hash);
        }
    }
}
