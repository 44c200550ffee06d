using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Hashing;

namespace ActorGeo.Formats.Archives;

/// <summary>A file in a zip or tar archive. Its path is only text: nothing is written to it or opened by it.</summary>
internal sealed class Member
{
    public const int MaxCount = 10_000;

    private readonly Func<Stream> _open;
    private readonly uint? _checksum;

    private Member(string path, long length, Func<Stream> open, uint? checksum = null)
    {
        // Names go into messages, and Windows writes them with its own separator.
        string plain = string.Concat(path.Select(letter => char.IsControl(letter) ? '?' : letter)).Replace('\\', '/');
        Path = plain.StartsWith("./", StringComparison.Ordinal) ? plain[2..] : plain;
        Length = length;
        _open = open;
        _checksum = checksum;
    }

    /// <summary>With its folders, which slashes separate.</summary>
    public string Path { get; }

    public string FileName => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>The unpacked size that the archive declares. No more is ever read.</summary>
    public long Length { get; }

    public static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public static bool IsTar(byte[] bytes) => bytes.Length >= 512 && bytes.AsSpan(257).StartsWith("ustar"u8) && bytes[99] == 0;

    public static List<Member> OfZip(InputFile file)
    {
        // The library lists every entry before it can be asked how many there are, so their signatures are counted.
        if (file.Bytes.AsSpan().Count("PK\x01\x02"u8) > MaxCount)
        {
            throw TooMany(file.Name);
        }

        Stream Open(ZipArchiveEntry entry) =>
            entry.IsEncrypted
                ? throw new InvalidDataException($"{file.Name} is protected by a password. Unpack it, and name the file itself.")
                : entry.Open();
        var zip = new ZipArchive(new MemoryStream(file.Bytes));
        return [.. zip.Entries.Select(entry => new Member(entry.FullName, entry.Length, () => Open(entry), entry.Crc32))];
    }

    public static List<Member> OfTar(InputFile file)
    {
        var members = new List<Member>();
        var tar = new TarReader(new MemoryStream(file.Bytes));
        for (int count = 1; tar.GetNextEntry() is { } entry; count++)
        {
            if (count > MaxCount)
            {
                throw TooMany(file.Name);
            }

            if (entry is { EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile, Length: > 0 })
            {
                int start = checked((int)entry.DataOffset);
                members.Add(new(entry.Name, entry.Length, () => new MemoryStream(file.Bytes, start, checked((int)entry.Length))));
            }
        }

        return members;
    }

    /// <summary>The first bytes, or all if there are fewer.</summary>
    public byte[] Start(int count)
    {
        byte[] bytes = new byte[Math.Min(count, Length)];
        using Stream stream = _open();
        return stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length ? bytes : throw Damaged();
    }

    public byte[] Unpack()
    {
        byte[] bytes = Start(checked((int)Length));
        return _checksum is null || Crc32.HashToUInt32(bytes) == _checksum ? bytes : throw Damaged();
    }

    private static InvalidDataException TooMany(string name) =>
        new($"{name} holds more than the limit of {MaxCount:N0} files. Unpack it, and name the one that you mean.");

    private FormatException Damaged() => new($"{Path} in it is damaged or cut short");
}
