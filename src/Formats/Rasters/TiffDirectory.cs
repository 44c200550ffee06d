using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>A look at a TIFF's first directory before LibTiff opens it, since LibTiff allocates whatever the directory claims.</summary>
internal static class TiffDirectory
{
    /// <summary>Whether every count in the directory could fit in the file, and the image's sides are within the limit.</summary>
    public static bool IsPlausible(byte[] bytes) =>
        Entries(bytes)
            ?.All(entry =>
                entry.Count <= (ulong)bytes.Length
                && (entry.Tag is not (TiffTag.IMAGEWIDTH or TiffTag.IMAGELENGTH) || entry.Value <= 1_000_000)
            ) == true;

    /// <summary>A small number of a plausible file. LibTiff hides the tags of a compression that it lacks.</summary>
    public static int? Value(byte[] bytes, TiffTag tag) =>
        Entries(bytes)!.Where(entry => entry.Tag == tag).Select(entry => (int?)entry.Value).FirstOrDefault();

    private static IEnumerable<(TiffTag Tag, ulong Count, ulong Value)>? Entries(byte[] bytes)
    {
        if (bytes is not ([0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..]))
        {
            return null;
        }

        // A number that lies beyond the end of the file counts as too large.
        ulong Read(ulong at, int size) =>
            at > (ulong)bytes.Length || at + (ulong)size > (ulong)bytes.Length
                ? ulong.MaxValue
                : Enumerable
                    .Range(0, size)
                    .Aggregate(0UL, (value, i) => (value << 8) | bytes[(int)at + (bytes[0] == 0x4D ? i : size - 1 - i)]);

        (uint word, uint countSize) = Read(2, 2) == 43 ? (8u, 8u) : (4u, 2u);
        ulong directory = Read(word, (int)word),
            entries = Read(directory, (int)countSize);
        return entries > 4096
            ? null
            : Enumerable
                .Range(0, (int)entries)
                .Select(index => directory + countSize + (ulong)index * (4 + 2 * word))
                .Select(entry =>
                    (
                        (TiffTag)Read(entry, 2),
                        Read(entry + 4, (int)word),
                        Read(entry + 4 + word, (TiffType)Read(entry + 2, 2) == TiffType.SHORT ? 2 : 4)
                    )
                );
    }
}
