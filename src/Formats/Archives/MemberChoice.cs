using System.Text.RegularExpressions;
using ActorGeo.Formats.Geometries;

namespace ActorGeo.Formats.Archives;

/// <summary>
/// Finds the member of an archive that a job means: the one that it names, or else the only one that can hold its content.
/// </summary>
/// <param name="Layer">What is left of the job's <c>layer</c>, to name a layer within the member.</param>
internal sealed partial record MemberChoice(Member Member, string? Layer)
{
    private static readonly string[] Layered = [".gpkg", ".kml", ".kmz"];
    private static readonly string[] Vectors = [".shp", ".geojson", ".geoparquet", .. Layered];
    private static readonly string[] Tables = [".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"];
    private static readonly string[] Rasters = [".tif", ".tiff", ".gtif", ".asc", ".nc", ".nc4"];
    private static readonly string[] Archives = [".zip", ".tar", ".tgz"];

    /// <summary>Endings that data share with notes, so that the contents must tell.</summary>
    private static readonly string[] Texts = ["", ".txt", ".dat", ".tab", ".out", ".prn", ".xy", ".xyz", ".gslib", ".eas", ".bln", ".grd"];

    /// <param name="key">Where the job can name a member; null if it cannot.</param>
    public static MemberChoice Of(string archive, List<Member> all, Content content, string? layer, string? key)
    {
        Member[] files = [.. all.Where(member => !IsLitter(member))];
        Member[] candidates = Candidates(archive, files, content);
        if (layer is not null && Named(files, candidates, layer) is { } named)
        {
            return named;
        }

        if (candidates is [var only] && (layer is null || HasLayers(only)))
        {
            return new(only, layer);
        }

        string noun = content switch
        {
            Content.Table => "a table",
            Content.Polygons => "polygons",
            Content.Features => "points, lines or polygons",
            _ => "a raster",
        };
        if (candidates.Length == 0)
        {
            string found = files.Length == 0 ? "It is empty" : $"It holds: {Layers.List(files.Select(member => member.Path))}";
            throw new InvalidDataException($"{archive} has no file that looks like {noun}. {found}. Check that it is the right file.");
        }

        string fault = layer is null ? $"several files that may hold {noun}" : $"no single file '{layer}'";
        string remedy = key is null ? "Unpack it, and name one of" : $"Set '{key}.layer' to one of";
        string within = key is not null && candidates.Any(HasLayers) ? " For a layer within one, write FILE/LAYER." : "";
        string names = Layers.List(candidates.Select(member => member.Path));
        throw new InvalidDataException($"{archive} has {fault}. {remedy}: {names}.{within}");
    }

    /// <summary>Folders, and what macOS adds: hidden files with the endings of the real ones.</summary>
    private static bool IsLitter(Member member) => member.FileName is "" or ['.', ..] || member.Path.Split('/').Contains("__MACOSX");

    private static string Ending(Member member) => Path.GetExtension(Gzip.NameWithin(member.FileName)).ToLowerInvariant();

    private static bool HasLayers(Member member) => Layered.Contains(Ending(member)) || Archives.Contains(Ending(member));

    /// <summary>The members of the first kind that the archive has at all, from the likeliest kind down.</summary>
    private static Member[] Candidates(string archive, Member[] files, Content content)
    {
        Member[] data = [.. files.Where(member => !Documentation().IsMatch(member.FileName))];

        // The main file of a KMZ links to the others.
        bool isKmz = archive.EndsWith(".kmz", StringComparison.OrdinalIgnoreCase);
        Member? main =
            files.FirstOrDefault(member => member.Path.Equals("doc.kml", StringComparison.OrdinalIgnoreCase))
            ?? files.Where(member => isKmz && Ending(member) == ".kml").MinBy(member => member.Path.Count('/'));
        bool IsVector(Member member) =>
            Ending(member) switch
            {
                ".shp" => Shapefile.MayHold(PlainStart(member), content),
                ".json" => TextStart.Of(PlainStart(member)) is var start && (start.Length == 0 || GeoJsonWords().IsMatch(start)),
                ".kml" => main is null || member == main,
                var ending => Vectors.Contains(ending),
            };
        bool IsText(Member member) => Texts.Contains(Ending(member));
        bool IsTable(Member member) => Tables.Contains(Ending(member)) || (IsText(member) && HasRowsOfNumbers(member));
        bool IsArchive(Member member) => Archives.Contains(Ending(member));
        Func<Member, bool>[] kinds = content switch
        {
            Content.Table => [member => IsVector(member) || IsTable(member), IsArchive, IsText],
            Content.Polygons => [member => IsVector(member) || Ending(member) == ".wkt", IsTable, IsArchive, IsText],
            Content.Features => [member => IsVector(member) || Ending(member) == ".wkt", IsArchive, IsText],
            _ => [member => Rasters.Contains(Ending(member)) || (IsText(member) && IsGrid(member)), IsArchive],
        };
        Member[]? likeliest = kinds.Select(kind => data.Where(kind).ToArray()).FirstOrDefault(found => found.Length > 0);
        return likeliest ?? (files.Length == 1 ? files : []);
    }

    /// <summary>By its path or its file's name, perhaps with a layer after a slash; or by its name without the ending.</summary>
    private static MemberChoice? Named(Member[] files, Member[] candidates, string layer)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        MemberChoice? By(Member member, string name) =>
            layer.Equals(name, AnyCase) ? new(member, null)
            : layer.StartsWith(name + '/', AnyCase) ? new(member, layer[(name.Length + 1)..])
            : null;
        static string Stem(string name) => Path.ChangeExtension(Gzip.NameWithin(name), null);

        // A lone GeoPackage often has a layer of its own name, which is then what is meant.
        Member[] byStem = candidates is [var only] && HasLayers(only) ? [] : candidates;
        IEnumerable<MemberChoice?>[] ways =
        [
            files.Select(member => By(member, member.Path)),
            files.Select(member => By(member, member.FileName)),
            byStem.Select(member => By(member, Stem(member.Path)) ?? By(member, Stem(member.FileName))),
        ];
        return ways.Select(way => way.OfType<MemberChoice>().ToArray()).FirstOrDefault(found => found.Length > 0) is [var one] ? one : null;
    }

    /// <summary>Empty for a member that is itself compressed, of which nothing can be told yet.</summary>
    private static byte[] PlainStart(Member member) => member.Start(TextStart.Length) is var start && !Gzip.Is(start) ? start : [];

    private static bool IsGrid(Member member) => TextStart.Of(PlainStart(member)).Contains("ncols", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether at least a third of the first lines have two numbers, as the rows of places do and prose does not.</summary>
    private static bool HasRowsOfNumbers(Member member)
    {
        string[] lines = TextStart.Of(PlainStart(member)).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        int rows = lines.Count(line => Number().Count(line) >= 2);
        return lines.Length == 0 ? member.Length > 0 : rows >= 3 && 3 * rows >= lines.Length;
    }

    [GeneratedRegex(
        @"(^|[._ -])(read[_ -]?me|l[eé]e?a?me|leia[_ -]?me)([._ -]|$)"
            + @"|(^|\.)(licen[cs]e|licen[cç]i?a|copying|citation|changelog|version)(\.txt)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Documentation();

    [GeneratedRegex("\"(FeatureCollection|Feature|coordinates)\"")]
    private static partial Regex GeoJsonWords();

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?")]
    private static partial Regex Number();
}
