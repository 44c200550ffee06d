using System.Security.Cryptography;

namespace ActorGeo.Contracts.Work;

internal static class FileHash
{
    /// <summary>The <see cref="ContentAddress"/> of a file, which is never held whole; null if it cannot be read.</summary>
    public static string? Of(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 20);
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
