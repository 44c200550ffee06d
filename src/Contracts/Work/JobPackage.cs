using System.Security.Cryptography;
using System.Text;

namespace ActorGeo.Contracts.Work;

/// <summary>A job file with the contents of the files that it names. Nothing past the client opens a path from a job.</summary>
/// <param name="Name">The job file's name, without its folder.</param>
/// <param name="Files">By their paths as the job spells them.</param>
internal sealed record JobPackage(string Name, string Text, IReadOnlyDictionary<string, byte[]> Files)
{
    public const long MaxFileBytes = 256L << 20;

    /// <summary>A job file's text: UTF-8, unless a byte-order mark says otherwise.</summary>
    public static string Decode(byte[] job)
    {
        using var reader = new StreamReader(new MemoryStream(job));
        return reader.ReadToEnd();
    }

    /// <summary>Each file's content address.</summary>
    public IReadOnlyDictionary<string, string> Hashes { get; } =
        new SortedDictionary<string, string>(
            Files.ToDictionary(file => file.Key, file => ContentAddress.Of(file.Value)),
            StringComparer.Ordinal
        );

    /// <summary>The same for the same job and data, which is how a second run finds the work of the first.</summary>
    public string Id =>
        ContentAddress.Of(string.Join('\0', [Name, Text, .. Hashes.SelectMany(file => new[] { file.Key, file.Value })]))[..20];
}

internal static class ContentAddress
{
    /// <summary>SHA-256, in hexadecimal.</summary>
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));
}
