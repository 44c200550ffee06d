using System.IO.Compression;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>Undoes the compression of one strip or tile. A block that is damaged or too short throws.</summary>
internal static class TiffCodecs
{
    private const Compression Zstandard = (Compression)50000;

    public static bool Reads(Compression compression) =>
        compression is Compression.NONE or Compression.PACKBITS || HasPredictor(compression);

    public static bool HasPredictor(Compression compression) =>
        compression is Compression.LZW or Compression.DEFLATE or Compression.ADOBE_DEFLATE or Zstandard;

    /// <summary>Names a compression as GDAL does.</summary>
    public static string NameOf(Compression compression) =>
        (int)compression switch
        {
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WEBP",
            50002 or 52546 => "JXL",
            _ => Enum.GetName(compression) ?? $"method {(int)compression}",
        };

    public static void Unpack(Compression compression, ArraySegment<byte> packed, Span<byte> plain)
    {
        if (compression == Compression.LZW)
        {
            Lzw(packed, plain);
            return;
        }

        if (compression == Compression.PACKBITS)
        {
            PackBits(packed, plain);
            return;
        }

        using var source = new MemoryStream(packed.Array!, packed.Offset, packed.Count);
        using Stream stream = compression switch
        {
            Compression.NONE => source,
            Zstandard => new ZstdSharp.DecompressionStream(source, checkEndOfStream: false),
            _ => new ZLibStream(source, CompressionMode.Decompress),
        };
        stream.ReadExactly(plain);
    }

    /// <summary>Follows section 9 of TIFF 6.0: a signed count, and then either bytes to copy or one to repeat.</summary>
    private static void PackBits(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        while (!plain.IsEmpty)
        {
            int count = (sbyte)packed[0];
            if (count == sbyte.MinValue)
            {
                packed = packed[1..];
                continue;
            }

            int length = Math.Min(Math.Abs(count) + 1, plain.Length);
            if (count >= 0)
            {
                packed.Slice(1, length).CopyTo(plain);
                packed = packed[(1 + length)..];
            }
            else
            {
                plain[..length].Fill(packed[1]);
                packed = packed[2..];
            }

            plain = plain[length..];
        }
    }

    /// <summary>Follows section 13 of TIFF 6.0.</summary>
    /// <remarks>
    /// A new entry is the last string and the first byte of the next. Those lie side by side in the output, so the table holds only
    /// where each string starts.
    /// </remarks>
    private static void Lzw(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        const int Clear = 256,
            FirstEntry = 258,
            TableSize = 4096;
        Span<int> starts = stackalloc int[TableSize + 1];
        var codes = new LzwCodes(packed);
        int next = FirstEntry;
        int written = 0;
        while (written < plain.Length)
        {
            int code = codes.Read(next);
            if (code == Clear)
            {
                next = FirstEntry;
                continue;
            }

            if (next <= TableSize)
            {
                starts[next] = written;
            }

            if (code < Clear)
            {
                plain[written++] = (byte)code;
            }
            else if (code >= FirstEntry && code < next)
            {
                // Byte by byte, since the newest entry ends with the first byte that it writes.
                for (int from = starts[code]; from <= starts[code + 1] && written < plain.Length; from++)
                {
                    plain[written++] = plain[from];
                }
            }
            else
            {
                throw new InvalidDataException("An LZW code is not in the table.");
            }

            next++;
        }
    }

    private ref struct LzwCodes(ReadOnlySpan<byte> packed)
    {
        private readonly ReadOnlySpan<byte> _packed = packed;

        /// <summary>Early writers packed the lowest bit first, and widened the codes one later. Their first code shows it.</summary>
        private readonly bool _old = packed is [0, byte second, ..] && (second & 1) == 1;
        private int _position,
            _held;
        private uint _bits;

        /// <param name="next">The entry that starts with this code's string.</param>
        public int Read(int next)
        {
            int width = Math.Min(12, int.Log2(_old ? next - 1 : next) + 1);
            for (; _held < width; _held += 8)
            {
                uint incoming = _packed[_position++];
                _bits = _old ? _bits | (incoming << _held) : (_bits << 8) | incoming;
            }

            _held -= width;
            uint code = _old ? _bits : _bits >> _held;
            if (_old)
            {
                _bits >>= width;
            }

            return (int)code & ((1 << width) - 1);
        }
    }
}
