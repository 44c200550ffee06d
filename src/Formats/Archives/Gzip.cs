using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace ActorGeo.Formats.Archives;

/// <summary>Unpacks a gzip file, whose size is not known until it has been read.</summary>
internal static class Gzip
{
    public static bool Is(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>The file under its name without .gz.</summary>
    /// <param name="limit">The most bytes that it may unpack to.</param>
    /// <exception cref="InvalidDataException">It is damaged, or too large.</exception>
    public static InputFile Unpack(InputFile file, long limit)
    {
        byte[] packed = file.Bytes;
        return Damage.Guard(file.Name, "a gzip file", () =>
        {
            byte[] content = new byte[Measure(file, limit)];
            using GZipStream stream = Open(file);
            stream.ReadExactly(content);

            // The stream ends quietly where a file is cut short, so the trailer is checked: the sum and the size of the last member.
            uint sum = BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^8));
            uint size = BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^4));
            if (size > content.Length || Crc32.HashToUInt32(content.AsSpan(^(int)size)) != sum)
            {
                throw new FormatException("it is damaged or cut short");
            }

            return new InputFile(NameWithin(file.Name), content);
        });
    }

    public static string NameWithin(string name) => name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;

    private static GZipStream Open(InputFile file) => new(new MemoryStream(file.Bytes), CompressionMode.Decompress);

    /// <summary>Counts the bytes without keeping them, so that a bomb costs no memory.</summary>
    private static long Measure(InputFile file, long limit)
    {
        using GZipStream stream = Open(file);
        byte[] buffer = new byte[1 << 16];
        long size = 0;
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            size += count;
            if (size > limit)
            {
                throw Archive.TooLarge(file.Name);
            }
        }

        return size;
    }
}
