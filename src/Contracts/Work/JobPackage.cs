using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;

namespace ActorGeo.Contracts.Work;

/// <summary>A job file with the contents of the files that it names. Nothing past the client opens a path from a job.</summary>
/// <param name="Name">The job file's name, without its folder.</param>
/// <param name="Contents">By their paths as the job spells them. Each is read where it is.</param>
internal sealed record JobPackage(string Name, string Text, IReadOnlyDictionary<string, InputContent> Contents)
{
    /// <summary>The limit of a file that must be held in memory.</summary>
    public const long MaxFileBytes = 256L << 20;

    /// <summary>The limit of any input file.</summary>
    public const long MaxInputBytes = 200L << 30;

    /// <summary>A job whose files are in memory.</summary>
    public JobPackage(string name, string text, IReadOnlyDictionary<string, byte[]> files)
        : this(name, text, files.ToDictionary(file => file.Key, file => InMemory(file.Value))) { }

    /// <summary>The files as a cluster keeps them; null unless they have been cut.</summary>
    public IReadOnlyList<PiecedFile>? Pieced { get; init; }

    public static InputContent InMemory(byte[] content) =>
        new(ContentAddress.Of(content), content.Length, () => new MemoryStream(content, writable: false));

    /// <summary>A job file's text. Without a byte-order mark it is UTF-16 if it starts so, else UTF-8 or Windows-1252.</summary>
    public static string Decode(byte[] job)
    {
        Encoding? wide = job switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        if (wide is not null)
        {
            using var reader = new StreamReader(new MemoryStream(job), wide);
            return reader.ReadToEnd();
        }

        // Each line is judged alone, since one that was pasted from an older file must not garble the others.
        ReadOnlySpan<byte> bytes = job is [0xEF, 0xBB, 0xBF, ..] ? job.AsSpan(3) : job;
        var lines = new List<string>();
        foreach (Range line in bytes.Split((byte)'\n'))
        {
            Encoding encoding = Utf8.IsValid(bytes[line]) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
            lines.Add(encoding.GetString(bytes[line]));
        }

        return string.Join('\n', lines);
    }

    /// <summary>Each file's content address.</summary>
    public IReadOnlyDictionary<string, string> Hashes { get; } =
        new SortedDictionary<string, string>(Contents.ToDictionary(file => file.Key, file => file.Value.Hash), StringComparer.Ordinal);

    /// <summary>The same for the same job and data, which is how a second run finds the work of the first.</summary>
    public string Id =>
        ContentAddress.Of(string.Join('\0', [Name, Text, .. Hashes.SelectMany(file => new[] { file.Key, file.Value })]))[..20];
}

internal static class ContentAddress
{
    /// <summary>SHA-256, in hexadecimal.</summary>
    public static string Of(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static bool IsValid(string? hash) => hash is { Length: 64 } && hash.All(char.IsAsciiHexDigitLower);
}
