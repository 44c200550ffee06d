using System.Text.RegularExpressions;

namespace ActorGeo.Analyses.Formulas;

/// <summary>The names, numbers, quoted texts and signs of a formula, read from left to right.</summary>
internal sealed partial class Tokens
{
    /// <summary>These bound the depth of the recursion that parses and computes a formula.</summary>
    private const int MaxTokens = 3000,
        MaxDepth = 10;

    private readonly Match[] _tokens;
    private int _next;
    private int _depth;

    public Tokens(string text)
    {
        _tokens = [.. Token().Matches(text).Take(MaxTokens + 1)];
        if (_tokens.Length > MaxTokens)
        {
            throw new FormatException($"it has more than {MaxTokens} names and signs. Use fewer.");
        }
    }

    public bool AtEnd => _next == _tokens.Length;

    /// <summary>Whether the next tokens are these.</summary>
    public bool Sees(params string[] signs) => _tokens.Skip(_next).Take(signs.Length).Select(token => token.Value).SequenceEqual(signs);

    /// <summary>Takes the next tokens, if they are these.</summary>
    public bool Accept(params string[] signs)
    {
        bool seen = Sees(signs);
        _next += seen ? signs.Length : 0;
        return seen;
    }

    public void Expect(string sign, string remedy)
    {
        if (!Accept(sign))
        {
            throw Unexpected(remedy);
        }
    }

    /// <summary>Takes the next token if it is a "name", "number" or "text", as asked; otherwise null.</summary>
    public string? Take(string kind) => !AtEnd && _tokens[_next].Groups[kind].Success ? _tokens[_next++].Groups[kind].Value : null;

    /// <summary>Parses what follows an opening bracket, and takes the closing one.</summary>
    public T Bracketed<T>(Func<T> parse, string remedy = "Close the bracket")
    {
        if (++_depth > MaxDepth)
        {
            throw new FormatException($"brackets are nested more than {MaxDepth} deep. Use fewer.");
        }

        T inner = parse();
        Expect(")", remedy);
        _depth--;
        return inner;
    }

    public FormatException Unexpected(string remedy) =>
        new(
            AtEnd
                ? $"it ends too soon. {remedy}."
                : $"'{_tokens[_next].Value}' at character {_tokens[_next].Index + 1} was not expected. {remedy}."
        );

    [GeneratedRegex(
        """(?<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?<name>[\p{L}_][\w.]*)|`(?<name>[^`]+)`"""
            + """|"(?<text>[^"]*)"|'(?<text>[^']*)'|%in%|%/?%|\*\*|[<>=!]=|\S"""
    )]
    private static partial Regex Token();
}
