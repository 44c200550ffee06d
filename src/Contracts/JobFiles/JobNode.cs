using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>A job file as a tree. It is built from the parser's events, so that nesting and aliases are bounded as they are read.</summary>
/// <param name="Size">The number of nodes, with aliases expanded.</param>
internal abstract record JobNode(long Line, int Size)
{
    private const int MaxDepth = 16,
        MaxSize = 50_000;

    /// <exception cref="YamlException">The text is not YAML, or passes the limits.</exception>
    public static JobNode Parse(string text)
    {
        var parser = new Parser(new StringReader(text));
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return new Value(1, null);
        }

        JobNode root = Read(parser, [], 0);
        parser.Consume<DocumentEnd>();
        return parser.Accept<StreamEnd>(out _)
            ? root
            : throw Fault(parser.Current!, "A job file holds one job: remove the second document");
    }

    private static JobNode Read(Parser parser, Dictionary<AnchorName, JobNode> anchors, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return anchors.GetValueOrDefault(alias.Value) ?? throw Fault(alias, $"No anchor &{alias.Value} comes before this alias");
        }

        NodeEvent start = parser.Consume<NodeEvent>();
        var children = new List<JobNode>();
        int size = 1;
        while (start is not Scalar && !parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _))
        {
            children.Add(
                depth < MaxDepth ? Read(parser, anchors, depth + 1) : throw Fault(start, $"The job is nested more than {MaxDepth} deep")
            );
            if ((size += children[^1].Size) > MaxSize)
            {
                throw Fault(start, $"The job holds more than {MaxSize} values");
            }
        }

        JobNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new Value(start.Start.Line, null),
            Scalar scalar => new Value(start.Start.Line, scalar.Value),
            SequenceStart => new Sequence(start.Start.Line, size, children),
            _ => new Mapping(
                start.Start.Line,
                size,
                [
                    .. children
                        .Chunk(2)
                        .Select(pair =>
                            pair[0] is Value { Text: { } key }
                                ? new Entry(key, pair[0].Line, pair[1])
                                : throw Fault(start, "A key must be a name")
                        ),
                ]
            ),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = node;
        }

        return node;
    }

    private static YamlException Fault(ParsingEvent at, string message) => new(at.Start, at.End, message);

    internal sealed record Value(long Line, string? Text) : JobNode(Line, 1);

    internal sealed record Sequence(long Line, int Size, IReadOnlyList<JobNode> Items) : JobNode(Line, Size);

    internal sealed record Mapping(long Line, int Size, IReadOnlyList<Entry> Entries) : JobNode(Line, Size);

    internal sealed record Entry(string Key, long Line, JobNode Node);
}
