namespace ActorGeo.Formats.Archives;

/// <summary>Opens zip, gzip and tar archives in memory. Only the member that the job means, and its sidecars, are unpacked.</summary>
/// <param name="key">Where the job can name a member, as <c>layer</c>; null if it cannot.</param>
/// <param name="sidecarsOf">The names that a file's sidecars have.</param>
internal sealed class Archive(Content content, string? key, Func<string, IEnumerable<string>> sidecarsOf)
{
    /// <summary>The most that a file and its sidecars may unpack to, together.</summary>
    public const long MaxBytes = InputFile.MaxWholeBytes;

    /// <summary>Enough for a zip in a .tar.gz, with a compressed file in it.</summary>
    private const int MaxDepth = 4;

    private const string Format = "an archive";

    public static InvalidDataException TooLarge(string name) =>
        new($"{name} unpacks to more than the limit of {MaxBytes >> 20} MB. Crop or thin what it holds.");

    /// <summary>The file within an archive, named as "area.zip/area.shp". Any other file is returned as it is.</summary>
    /// <exception cref="InvalidDataException">The archive is damaged or past a limit, or it is not clear which member is meant.</exception>
    public InputFile Open(InputFile file)
    {
        for (int depth = 0; depth <= MaxDepth; depth++)
        {
            if (Unwrap(file) is not { } inner)
            {
                return file;
            }

            file = inner;
        }

        throw new InvalidDataException($"{file.Name} lies in more than {MaxDepth} archives. Unpack them, and name the file itself.");
    }

    private static string? OtherCompression(byte[] bytes) =>
        bytes switch
        {
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "7-Zip",
            [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] => "RAR",
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => "bzip2",
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => "xz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "Zstandard",
            _ => null,
        };

    /// <summary>Workbooks are zip files too, and have their own reader.</summary>
    private static bool IsOfficeDocument(List<Member> members) =>
        members.Exists(member => member.Path.ToUpperInvariant() is "[CONTENT_TYPES].XML" or "XL/WORKBOOK.XML" or "META-INF/MANIFEST.XML");

    /// <summary>A sidecar may be compressed like its file, or lie beside it as it is.</summary>
    private static InputFile Gunzip(InputFile file)
    {
        InputFile main = Gzip.Unpack(file, MaxBytes);
        long room = MaxBytes - main.Length;
        List<InputFile> sidecars = [];
        foreach (InputFile packed in file.Sidecars)
        {
            InputFile sidecar = Gzip.Is(packed.Start) ? Gzip.Unpack(packed, room) : packed;
            room -= sidecar.Length;
            sidecars.Add(sidecar);
        }

        return main with
        {
            Sidecars = sidecars,
            Layer = file.Layer,
        };
    }

    /// <summary>Takes off one layer of packing; null if there is none.</summary>
    private InputFile? Unwrap(InputFile file) =>
        file.Start switch
        {
            var start when Gzip.Is(start) => Gunzip(file),
            var start when Member.IsTar(start) => Unpack(file, Format, Member.OfTar),
            var start when Member.IsZip(start) => Unpack(file, $"a workbook or {Format}", Member.OfZip),
            var start when OtherCompression(start) is { } method => throw new InvalidDataException(
                $"{file.Name} is packed with {method}, and only zip and gzip are read. Unpack it first."
            ),
            _ => null,
        };

    private InputFile? Unpack(InputFile archive, string format, Func<InputFile, List<Member>> list)
    {
        // It is fetched first, so that a store that fails is not taken for a damaged archive.
        _ = archive.Bytes;
        return Damage.Guard(archive.Name, format, () => Extract(archive, list(archive)));
    }

    private InputFile? Extract(InputFile archive, List<Member> members)
    {
        if (IsOfficeDocument(members))
        {
            return null;
        }

        (Member chosen, string? layer) = MemberChoice.Of(archive.Name, members, content, archive.Layer, key);
        Member[] sidecars = Sidecars(chosen, members);
        if (sidecars.Append(chosen).Sum(member => (double)(ulong)member.Length) > MaxBytes)
        {
            throw TooLarge(archive.Name);
        }

        string Name(Member member) => $"{archive.Name}/{member.Path}";
        if (sidecars.CountBy(Name).FirstOrDefault(named => named.Value > 1).Key is { } repeated)
        {
            throw new FormatException($"it holds {repeated} twice");
        }

        return new InputFile(Name(chosen), chosen.Unpack(), sidecars.ToDictionary(Name, member => member.Unpack())) { Layer = layer };
    }

    private Member[] Sidecars(Member chosen, List<Member> members)
    {
        static bool IsKml(Member member) => member.Path.EndsWith(".kml", StringComparison.OrdinalIgnoreCase);
        HashSet<string> names = new(sidecarsOf(chosen.Path), StringComparer.OrdinalIgnoreCase);

        // KML can link to any other KML in its archive.
        return [.. members.Where(member => member != chosen && (names.Contains(member.Path) || (IsKml(chosen) && IsKml(member))))];
    }
}
