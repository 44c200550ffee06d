using System.Reflection;

namespace ActorGeo.Tests.Support;

/// <summary>The source tree that these tests were built from.</summary>
internal static class Checkout
{
    private static readonly string Root = typeof(Checkout)
        .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(metadata => metadata.Key == "Checkout")
        .Value;

    public static string At(string path) => Path.GetFullPath(Path.Combine(Root, path));

    /// <summary>The cells of every row of the Markdown tables in a file.</summary>
    public static IEnumerable<string[]> TableRows(string path) =>
        File.ReadLines(At(path)).Where(line => line.StartsWith('|')).Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]);
}
