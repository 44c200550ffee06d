using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace ActorGeo.Reports.Maps;

/// <summary>A PNG of at most 255 colours and transparency. A byte a pixel is far smaller, and quicker to compress, than four.</summary>
internal static class IndexedPng
{
    public const int MostColours = 255;

    /// <param name="pixels">Row by row: 0 for transparent, or a colour's place from 1.</param>
    /// <param name="colours">As 0xRRGGBB.</param>
    public static byte[] Encode(byte[] pixels, int columns, IEnumerable<int> colours)
    {
        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            // Each row starts with its filter, which is none.
            byte[] rows = new byte[pixels.Length / columns * (columns + 1)];
            for (int row = 0; row < pixels.Length / columns; row++)
            {
                Array.Copy(pixels, row * columns, rows, row * (columns + 1) + 1, columns);
            }

            deflate.Write(rows);
        }

        return
        [
            0x89,
            .. "PNG\r\n\x1A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(columns), .. BigEndian(pixels.Length / columns), 8, 3, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. colours.Prepend(0).SelectMany(colour => BigEndian(colour)[1..])]),
            .. Chunk([.. "tRNS"u8, 0]),
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    /// <param name="body">Its type, and then its data.</param>
    public static byte[] Chunk(byte[] body) => [.. BigEndian(body.Length - 4), .. body, .. BigEndian((int)Crc32.HashToUInt32(body))];

    private static byte[] BigEndian(int value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
