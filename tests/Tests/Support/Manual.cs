using System.Text.RegularExpressions;

namespace ActorGeo.Tests.Support;

/// <summary>The README and the pages under docs.</summary>
internal static class Manual
{
    public static IEnumerable<string> Pages =>
        Directory.GetFiles(Checkout.At("docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}").Order().Prepend("README.md");

    /// <summary>A page's YAML blocks that have a kind, without the indentation of a list around them.</summary>
    public static string[] Jobs(string page) =>
        [
            .. Regex
                .Matches(
                    File.ReadAllText(Checkout.At(page)),
                    @"^( *)```ya?ml\n(.*?)^ *```",
                    RegexOptions.Multiline | RegexOptions.Singleline
                )
                .Select(block => Regex.Replace(block.Groups[2].Value, $"^{block.Groups[1].Value}", "", RegexOptions.Multiline))
                .Where(text => Regex.IsMatch(text, "^kind:", RegexOptions.Multiline)),
        ];
}
