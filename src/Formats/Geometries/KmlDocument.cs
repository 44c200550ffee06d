using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace ActorGeo.Formats.Geometries;

/// <summary>A folder or a document of KML, which is a layer.</summary>
internal sealed class KmlFolder(KmlFolder? parent)
{
    public KmlFolder? Parent => parent;

    public string Name { get; set; } = "";
}

/// <summary>Walks the folders of a KML file, and of the files in its archive that it links to. No other link is followed.</summary>
/// <param name="encoding">The job's, which overrides the file's.</param>
/// <param name="key">Where the job can name the encoding.</param>
internal sealed partial class KmlDocument(InputFile root, string? encoding, string key)
{
    private const int MaxDepth = 64;
    private const int MaxFolders = 100_000;
    private const int MaxFeatureNodes = 1_000_000;

    private static readonly string[] NumericTypes = ["float", "double", "int", "uint", "short", "ushort"];

    private readonly HashSet<string> _visited = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>In the order in which they start.</summary>
    public List<KmlFolder> Folders { get; } = [];

    public List<KmlPlacemark> Placemarks { get; } = [];

    /// <summary>The fields that a schema declares as numbers.</summary>
    public HashSet<string> NumericFields { get; } = [];

    /// <summary>The targets of the links that lead out of the file or its archive.</summary>
    public List<string> OutsideLinks { get; } = [];

    public void Read() => Read(root, parent: null, links: 0);

    /// <summary>Files often use the prefixes gx and xsi without declaring them, and names are matched without theirs.</summary>
    private static XmlReader Open(string text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
            IgnoreWhitespace = true,
            CheckCharacters = false,
        };
        var names = new NameTable();
        return XmlReader.Create(new StringReader(text), settings, new XmlParserContext(names, new AnyPrefix(names), null, XmlSpace.None));
    }

    /// <summary>Features are loaded whole, one at a time, so their depth and size are bounded first.</summary>
    private static void CheckLimits(string text)
    {
        using XmlReader xml = Open(text);
        int nodes = 0;
        int? featureDepth = null;
        while (xml.Read())
        {
            if (xml.Depth <= featureDepth)
            {
                featureDepth = null;
            }

            if (featureDepth is null && xml.NodeType == XmlNodeType.Element && !IsContainer(xml))
            {
                featureDepth = xml.Depth;
                nodes = 0;
            }

            nodes += 1 + xml.AttributeCount;
            if (xml.Depth > MaxDepth)
            {
                throw new FormatException($"it is nested more than {MaxDepth} deep");
            }

            if (nodes > MaxFeatureNodes)
            {
                throw new FormatException($"one of its features has more than {MaxFeatureNodes:N0} parts");
            }
        }
    }

    private static bool IsContainer(XmlReader xml) => xml.LocalName is "kml" or "Document" or "Folder";

    [GeneratedRegex("""^<\?xml[^>]*encoding\s*=\s*["'](?!utf)([^"']+)""", RegexOptions.IgnoreCase)]
    private static partial Regex LegacyEncoding();

    private void Read(InputFile file, KmlFolder? parent, int links)
    {
        if (!_visited.Add(file.Name))
        {
            return;
        }

        string? declared = LegacyEncoding().Match(TextStart.Of(file.Bytes)) is { Success: true } match ? match.Groups[1].Value : null;
        string text = TextDecoder.Decode(file.Name, file.Bytes, encoding ?? declared, key).TrimStart();
        CheckLimits(text);
        using XmlReader xml = Open(text);
        KmlFolder folder = AddFolder(parent);
        while (!xml.EOF)
        {
            if (xml.NodeType == XmlNodeType.Element && !IsContainer(xml))
            {
                // This leaves the reader on the node after the element.
                Add((XElement)XNode.ReadFrom(xml), folder, file, links);
                continue;
            }

            if (xml.LocalName is "Document" or "Folder" && !xml.IsEmptyElement)
            {
                folder = xml.NodeType == XmlNodeType.Element ? AddFolder(folder) : folder.Parent ?? folder;
            }

            xml.Read();
        }
    }

    private KmlFolder AddFolder(KmlFolder? parent)
    {
        Folders.Add(Folders.Count < MaxFolders ? new(parent) : throw new FormatException($"it has more than {MaxFolders:N0} folders"));
        return Folders[^1];
    }

    private void Add(XElement element, KmlFolder folder, InputFile file, int links)
    {
        switch (element.Name.LocalName)
        {
            case "name":
                folder.Name = element.Value.Trim();
                break;
            case "Placemark":
                Placemarks.Add(new KmlPlacemark(element, folder, Placemarks.Count + 1));
                break;
            case "Schema":
                NumericFields.UnionWith(
                    element
                        .Elements()
                        .Where(field => field.Attribute("type")?.Value.Split(':')[^1] is { } type && NumericTypes.Contains(type))
                        .Select(field => field.Attribute("name")?.Value.Trim() ?? "")
                );
                break;
            case "NetworkLink":
                string target = element.Descendants().LastOrDefault(part => part.Name.LocalName == "href")?.Value.Trim() ?? "";
                if (links < MaxDepth && (Linked(file, target) ?? Linked(root, target)) is { } linked)
                {
                    Read(linked, folder, links + 1);
                }
                else
                {
                    OutsideLinks.Add(target);
                }

                break;
        }
    }

    /// <summary>The member of the archive at a path that is relative to another; null if there is none.</summary>
    private InputFile? Linked(InputFile from, string target)
    {
        string folder = from.Name[..(from.Name.LastIndexOf('/') + 1)];
        string path = target.Replace('\\', '/');
        path = path.StartsWith("./", StringComparison.Ordinal) ? path[2..] : path;
        return root.Sidecar(folder + path) ?? root.Sidecar(folder + Uri.UnescapeDataString(path));
    }

    private sealed class AnyPrefix(XmlNameTable names) : XmlNamespaceManager(names)
    {
        public override string LookupNamespace(string prefix) => base.LookupNamespace(prefix) ?? NameTable!.Add($"urn:undeclared:{prefix}");
    }
}
