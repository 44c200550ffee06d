using ActorGeo.Formats.Tables;

namespace ActorGeo.Formats.Geometries;

/// <summary>Chooses among the layers of a file, in the same way and with the same words for every format.</summary>
internal static class Layers
{
    /// <summary>The layer that the job names, or else the only one that suits.</summary>
    /// <param name="suitable">The names of the layers that hold the content.</param>
    /// <param name="others">The other layers with their types, to tell the user when none suits.</param>
    public static string Choose(string file, Content content, IReadOnlyList<string> suitable, string others, TableOptions options)
    {
        bool IsMeant(string layer) => options.Part is null || layer.Equals(options.Part, StringComparison.OrdinalIgnoreCase);
        string[] matches = [.. suitable.Where(IsMeant)];
        if (matches is [var only])
        {
            return only;
        }

        string noun = content switch
        {
            Content.Table => "points",
            Content.Polygons => "polygons",
            _ => "features",
        };
        if (suitable.Count == 0)
        {
            string found = others.Length > 0 ? $", only {others}" : "";
            throw new InvalidDataException($"{file} has no layer of {noun}{found}. Check that it is the right file.");
        }

        string fault = options.Part is null ? "several layers" : $"no layer '{options.Part}'";
        throw new InvalidDataException($"{file} has {fault} of {noun}. Set '{options.Key}.layer' to one of: {List(suitable)}.");
    }

    /// <summary>The first names, as a message shows them.</summary>
    public static string List(IEnumerable<string> names)
    {
        const int Shown = 20;
        string[] all = [.. names];
        return string.Join(", ", all.Take(Shown)) + (all.Length > Shown ? $" and {all.Length - Shown:N0} more" : "");
    }
}
