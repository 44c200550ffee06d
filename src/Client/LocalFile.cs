using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using Microsoft.Win32.SafeHandles;

namespace ActorGeo.Client;

/// <summary>A user's file as it was when it was found. A small one is copied to memory, and a large one is read in place.</summary>
/// <param name="Open">Gives a stream whose reads throw <see cref="InputException"/> once the file has changed.</param>
internal sealed record LocalFile(long Length, Func<Stream> Open)
{
    /// <param name="error">Makes the exception for a file that is absent, unreadable or past the limit.</param>
    public static LocalFile Find(string path, long limit, Func<string, InputException> error)
    {
        if (!File.Exists(path))
        {
            throw error($"{path} {(Directory.Exists(path) ? "is a folder, not a file" : "does not exist")}.");
        }

        InputException TooLarge(long most) =>
            error($"{path} is larger than the limit of {(most < 1 << 30 ? $"{most >> 20} MB" : $"{most >> 30} GB")}. Crop or thin it.");
        try
        {
            using var file = new FileStream(OpenHandle(path), FileAccess.Read, bufferSize: 0);
            if (file.CanSeek && file.Length > Math.Min(limit, PiecedFile.PieceBytes))
            {
                var stamp = Stamp.Of(file.SafeFileHandle);
                string fullPath = Path.GetFullPath(path);
                return stamp.Length <= limit ? new(stamp.Length, () => InPlace(fullPath, stamp)) : throw TooLarge(limit);
            }

            // A device or a pipe has no length, so the limit is checked while reading.
            long most = Math.Min(limit, JobPackage.MaxFileBytes);
            byte[] content = ReadAtMost(file, most) ?? throw TooLarge(most);
            return new(content.Length, () => new MemoryStream(content, writable: false));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw error($"{path} cannot be read: {fault.Message}");
        }
    }

    /// <summary>A GIS that shows a file keeps it open for writing.</summary>
    private static SafeFileHandle OpenHandle(string path) => File.OpenHandle(path, share: FileShare.ReadWrite);

    private static byte[]? ReadAtMost(Stream file, long limit)
    {
        using var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        while (content.Length <= limit && file.Read(buffer) is > 0 and int count)
        {
            content.Write(buffer, 0, count);
        }

        return content.Length <= limit ? content.ToArray() : null;
    }

    private static BufferedStream InPlace(string path, Stamp stamp)
    {
        try
        {
            return new(new WatchedStream(path, OpenHandle(path), stamp));
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Changed(path);
        }
    }

    private static InputException Changed(string path) =>
        new($"{path} has changed since the job began. Run the job again, and leave the file alone until it ends.");

    private sealed record Stamp(long Length, DateTime Written)
    {
        public static Stamp Of(SafeFileHandle file) => new(RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));
    }

    private sealed class WatchedStream(string path, SafeFileHandle file, Stamp stamp) : InputStream(stamp.Length)
    {
        protected override void Fill(Span<byte> buffer, long offset)
        {
            while (!buffer.IsEmpty && RandomAccess.Read(file, buffer, offset) is > 0 and int count)
            {
                buffer = buffer[count..];
                offset += count;
            }

            // The check follows every read, so that no step is ever stored that was computed from other bytes than were hashed.
            if (!buffer.IsEmpty || Stamp.Of(file) != stamp)
            {
                throw Changed(path);
            }
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
