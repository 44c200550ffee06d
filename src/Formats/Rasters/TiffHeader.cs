using System.Runtime.InteropServices;
using System.Text;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>A tag and its values, as little-endian bytes.</summary>
internal sealed record TiffEntry(TiffTag Tag, TiffType Type, int Count, byte[] Bytes)
{
    public static TiffEntry Shorts(TiffTag tag, params int[] values) => Of(tag, TiffType.SHORT, Array.ConvertAll(values, v => (ushort)v));

    public static TiffEntry Long(TiffTag tag, int value) => Of(tag, TiffType.LONG, [value]);

    public static TiffEntry Doubles(TiffTag tag, params double[] values) => Of(tag, TiffType.DOUBLE, values);

    public static TiffEntry Text(TiffTag tag, string text) => Of(tag, TiffType.ASCII, Encoding.UTF8.GetBytes(text + '\0'));

    /// <summary>Offsets or lengths, as wide as the kind of TIFF has them.</summary>
    public static TiffEntry Places(TiffTag tag, long[] values, bool big) =>
        big ? Of(tag, TiffType.LONG8, values) : Of(tag, TiffType.LONG, Array.ConvertAll(values, value => (uint)value));

    private static TiffEntry Of<T>(TiffTag tag, TiffType type, T[] values)
        where T : struct => new(tag, type, values.Length, MemoryMarshal.AsBytes(values.AsSpan()).ToArray());
}

/// <summary>The start of a TIFF or BigTIFF: all its directories, before any tile.</summary>
/// <remarks>LibTiff writes a directory only after it has been handed the tiles, and ours are compressed on other machines.</remarks>
internal static class TiffHeader
{
    public static byte[] Write(IReadOnlyList<TiffEntry[]> directories, bool big)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        int word = big ? 8 : 4;
        void Word(long value) => writer.Write(BitConverter.GetBytes(value).AsSpan(0, word));
        static int Padded(int length) => (length + 7) / 8 * 8;

        writer.Write(big ? "II+\0\b\0\0\0"u8 : "II*\0"u8);
        Word(bytes.Position + word);
        foreach ((int number, TiffEntry[] unsorted) in directories.Index())
        {
            TiffEntry[] entries = [.. unsorted.OrderBy(entry => entry.Tag)];
            writer.Write(BitConverter.GetBytes((long)entries.Length).AsSpan(0, big ? 8 : 2));

            // Values that do not fit in their entries follow the directory.
            long free = bytes.Position + entries.Length * (4 + 2 * word) + word;
            foreach (TiffEntry entry in entries)
            {
                writer.Write((ushort)entry.Tag);
                writer.Write((ushort)entry.Type);
                Word(entry.Count);
                if (entry.Bytes.Length > word)
                {
                    Word(free);
                    free += Padded(entry.Bytes.Length);
                }
                else
                {
                    writer.Write([.. entry.Bytes, .. new byte[word - entry.Bytes.Length]]);
                }
            }

            Word(number + 1 < directories.Count ? free : 0);
            foreach (byte[] values in entries.Select(entry => entry.Bytes).Where(values => values.Length > word))
            {
                writer.Write(values);
                writer.Write(new byte[Padded(values.Length) - values.Length]);
            }
        }

        return bytes.ToArray();
    }
}
