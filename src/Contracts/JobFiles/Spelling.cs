namespace ActorGeo.Contracts.JobFiles;

internal static class Spelling
{
    private const int MostLetters = 64;

    /// <summary>For a message about a name that is not known: one that is near it, if any is, and the list.</summary>
    public static string Suggest(string name, IReadOnlyCollection<string> known, string plural)
    {
        if (known.Count == 0)
        {
            return $"There are no {plural}.";
        }

        string list = $"The {plural} are: {List(known, 20)}.";
        return Nearest(name, known) is { } near ? $"Did you mean '{near}'? {list}" : list;
    }

    /// <summary>The first few items, and the number of the rest.</summary>
    public static string List<T>(IReadOnlyCollection<T> items, int most = 8) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");

    /// <summary>Finds a name that differs in at most one letter of three, or else one that abbreviates or extends this one.</summary>
    private static string? Nearest(string name, IEnumerable<string> known)
    {
        string letters = Letters(name);
        return known
            .Select(candidate => (Name: candidate, Letters: Letters(candidate)))
            .Where(candidate => candidate.Letters.Length > 0)
            .Select(candidate => (candidate.Name, candidate.Letters, Distance: Distance(letters, candidate.Letters)))
            .Where(candidate =>
                3 * candidate.Distance <= Math.Max(letters.Length, candidate.Letters.Length)
                || Abbreviates(name, candidate.Name)
                || Abbreviates(candidate.Name, name)
            )
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit).Take(MostLetters)).ToUpperInvariant();

    /// <summary>Tells whether a name is a word of a longer one, as in "Zn_ppm", or three or more letters that begin such a word.</summary>
    private static bool Abbreviates(string part, string whole)
    {
        int at = whole.IndexOf(part, StringComparison.OrdinalIgnoreCase);
        if (part.Length < 2 || at < 0 || (at > 0 && char.IsLetter(whole[at - 1])))
        {
            return false;
        }

        return part.Length >= 3 || !char.IsLetter(whole.ElementAtOrDefault(at + part.Length));
    }

    /// <summary>The optimal string alignment distance, which counts insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        int[,] distances = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    distances[i, j] = i + j;
                    continue;
                }

                int change = distances[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                int gap = Math.Min(distances[i - 1, j], distances[i, j - 1]) + 1;
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                distances[i, j] = Math.Min(Math.Min(change, gap), swapped ? distances[i - 2, j - 2] + 1 : int.MaxValue);
            }
        }

        return distances[a.Length, b.Length];
    }
}
