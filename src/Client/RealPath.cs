namespace ActorGeo.Client;

/// <summary>Tells whether two paths lead to one file, through whatever links.</summary>
internal static class RealPath
{
    /// <summary>As in Linux, after so many links a path is taken to be a loop.</summary>
    private const int MostLinks = 40;

    /// <remarks>Case is ignored, as Windows and macOS ignore it. Elsewhere that errs on the side of keeping a file.</remarks>
    public static bool AreSame(string first, string second) => Of(first).Equals(Of(second), StringComparison.OrdinalIgnoreCase);

    private static string Of(string path)
    {
        int links = 0;

        // A link's target is resolved part by part, since '..' after a link leads to the parent of that link's target.
        string Resolve(string start, string relative)
        {
            string root = Path.GetPathRoot(relative) ?? "";
            string real = root.Length > 0 ? Path.GetFullPath(root) : start;
            foreach (string part in relative[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar]))
            {
                string next = Path.GetFullPath(Path.Combine(real, part));
                real = links < MostLinks && new FileInfo(next).LinkTarget is { } target ? Follow(real, target) : next;
            }

            return real;
        }

        string Follow(string folder, string target)
        {
            links++;
            return Resolve(folder, target);
        }

        return Resolve("", Path.GetFullPath(path));
    }
}
