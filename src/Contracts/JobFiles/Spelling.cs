namespace ActorGeo.Contracts.JobFiles;

internal static class Spelling
{
    /// <summary>For a message about a name that is not known: the nearest that is, and the list.</summary>
    public static string Suggest(string name, IReadOnlyCollection<string> known, string plural) =>
        known.Count == 0
            ? $"There are no {plural}."
            : $"Did you mean '{known.MinBy(candidate => Distance(name, candidate))}'? The {plural} are: {List(known, 20)}.";

    /// <summary>The first few items, and the number of the rest.</summary>
    public static string List<T>(IReadOnlyCollection<T> items, int most = 8) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");

    /// <summary>Levenshtein's distance between the beginnings of two names, whatever their case.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, Math.Min(b.Length, 64) + 1)];
        foreach (char letter in a.Take(64))
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
            {
                int change = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(change, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
