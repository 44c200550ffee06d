using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Coordinates;

/// <summary>A keyword of well-known text, with the words, numbers and keywords in its brackets.</summary>
internal sealed partial record WktNode(string Keyword, List<string> Words, List<double> Numbers, List<WktNode> Children)
{
    private const int MaxLength = 100_000,
        MaxNesting = 16;

    public string Name => Words.FirstOrDefault("");

    /// <exception cref="FormatException">The text is malformed.</exception>
    public static WktNode Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException($"it is longer than {MaxLength:N0} characters");
        }

        var open = new Stack<WktNode>([new WktNode("", [], [], [])]);
        foreach (Match token in (IEnumerable<Match>)Token().Matches(text))
        {
            WktNode node = open.Peek();
            if (token.Groups["keyword"].Success)
            {
                node.Children.Add(new(token.Groups["keyword"].Value.ToUpperInvariant(), [], [], []));
                open.Push(
                    open.Count <= MaxNesting ? node.Children[^1] : throw new FormatException($"it is nested more than {MaxNesting} deep")
                );
            }
            else if (token.Value is "]" or ")")
            {
                _ = open.Count > 1 ? open.Pop() : throw new FormatException("a bracket is closed twice");
            }
            else if (
                double.TryParse(token.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            )
            {
                node.Numbers.Add(number);
            }
            else
            {
                node.Words.Add(token.Value.Trim('"'));
            }
        }

        return open.Count == 1 && open.Peek().Children is [{ } root, ..]
            ? root
            : throw new FormatException("its brackets are missing or not closed");
    }

    /// <summary>A name in small letters, without the blanks and signs in which the dialects differ.</summary>
    public static string Plain(string name) =>
        string.Concat(name.ToLowerInvariant().Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '+'));

    public WktNode? Child(params string[] keywords) => Children.Find(child => keywords.Contains(child.Keyword));

    /// <summary>The first with one of the keywords: this one, or any within it.</summary>
    public WktNode? Find(params string[] keywords) =>
        keywords.Contains(Keyword) ? this : Children.Select(child => child.Find(keywords)).FirstOrDefault(found => found is not null);

    public double Number(int index = 0) => index < Numbers.Count ? Numbers[index] : throw new FormatException($"{Keyword} lacks a number");

    [GeneratedRegex("""(?<keyword>[A-Za-z_0-9]+)\s*[\[(]|("[^"]*")+|[\])]|[^\s,\[\]()"]+""", RegexOptions.NonBacktracking)]
    private static partial Regex Token();
}
