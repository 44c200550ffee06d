using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Tests.Formats;

/// <summary>Writes the TIFFs that GDAL reads but does not write: one strip of bytes, with any tags.</summary>
internal static class TinyTiff
{
    /// <param name="tags">Each holds integers or doubles.</param>
    public static byte[] Of(int columns, int rows, byte[] strip, params (int Tag, Array Values)[] tags)
    {
        var entries = new SortedDictionary<int, Array>
        {
            [256] = new[] { columns },
            [257] = new[] { rows },
            [258] = new[] { 8 },
            [262] = new[] { 1 },
            [273] = new[] { 8 },
            [279] = new[] { strip.Length },
            [33550] = new[] { 100.0, 100, 0 },
            [33922] = new[] { 0.0, 0, 0, 500_000, 4_000_000, 0 },
        };
        foreach ((int tag, Array values) in tags)
        {
            entries[tag] = values;
        }

        List<byte> body = [.. strip];
        List<byte> directory = [.. BitConverter.GetBytes((ushort)entries.Count)];
        foreach ((int tag, Array values) in entries)
        {
            (TiffType type, byte[] bytes) = Encode(values);
            directory.AddRange(BitConverter.GetBytes((ushort)tag));
            directory.AddRange(BitConverter.GetBytes((ushort)type));
            directory.AddRange(BitConverter.GetBytes(values.Length));
            Array.Resize(ref bytes, Math.Max(4, bytes.Length));
            directory.AddRange(bytes.Length == 4 ? bytes : BitConverter.GetBytes(8 + body.Count));
            body.AddRange(bytes);
        }

        return [.. "II*\0"u8, .. BitConverter.GetBytes(8 + body.Count), .. body, .. directory, 0, 0, 0, 0];
    }

    private static (TiffType Type, byte[] Bytes) Encode(Array values) =>
        values is double[] reals
            ? (TiffType.DOUBLE, [.. reals.SelectMany(BitConverter.GetBytes)])
            : (TiffType.SHORT, [.. values.Cast<int>().SelectMany(value => BitConverter.GetBytes((ushort)value))]);
}
