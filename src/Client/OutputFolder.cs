using System.Text.Json;
using ActorGeo.Contracts;

namespace ActorGeo.Client;

/// <summary>The folder that a user gets results in, held by one run at a time.</summary>
/// <remarks>
/// Results are written to a hidden folder inside it, and moved up only when all are whole. run.json leaves first and arrives
/// last, so a folder that has it holds one complete run. Of what was there, only the files of the earlier run are removed.
/// </remarks>
internal sealed class OutputFolder : IDisposable
{
    private const string Record = "run.json";

    private readonly FileStream _lock;

    public OutputFolder(string path)
    {
        Root = Path.GetFullPath(path);
        try
        {
            Directory.CreateDirectory(Work);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The folder {path} cannot be made: {fault.Message} Choose another with --out.", fault);
        }

        try
        {
            _lock = new FileStream(Path.Combine(Work, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (File.Exists(Path.Combine(Work, "lock")))
        {
            throw new InputException($"Another run is writing to {path}. Wait for it, or choose another folder with --out.", fault);
        }

        if (Directory.Exists(Staging))
        {
            Directory.Delete(Staging, recursive: true);
        }

        Directory.CreateDirectory(Staging);
    }

    public string Root { get; }

    /// <summary>What an interrupted run leaves for the next one. It goes once the results are in place.</summary>
    public string Work => Path.Combine(Root, ".actorgeo");

    public string Staging => Path.Combine(Work, "staging");

    /// <summary>The path of a name in a folder; null if the name would lead out of it.</summary>
    public static string? Within(string folder, string name)
    {
        string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar;
        string path = Path.GetFullPath(Path.Combine(root, name));
        return path.StartsWith(root, StringComparison.Ordinal) ? path : null;
    }

    /// <summary>Moves the staged results into place.</summary>
    /// <param name="inputs">The job's own files, which are neither replaced nor removed.</param>
    public void Publish(IEnumerable<string> inputs)
    {
        HashSet<string> kept = [.. inputs.Select(Path.GetFullPath)];
        string[] names =
        [
            .. Directory
                .EnumerateFiles(Staging, "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Staging, file))
                .OrderBy(name => name == Record),
        ];
        if (names.Select(name => Path.Combine(Root, name)).FirstOrDefault(kept.Contains) is { } clash)
        {
            throw new InputException($"A result would replace {clash}, which the job reads. Choose another folder with --out.");
        }

        foreach (string name in names)
        {
            using var file = new FileStream(Path.Combine(Staging, name), FileMode.Open, FileAccess.Write);
            file.Flush(flushToDisk: true);
        }

        string earlier = Path.Combine(Work, "earlier-" + Record);
        if (File.Exists(Path.Combine(Root, Record)))
        {
            File.Move(Path.Combine(Root, Record), earlier, overwrite: true);
        }

        foreach (
            string stale in FilesOf(earlier)
                .Except(names.Select(name => Path.Combine(Root, name)))
                .Where(path => !kept.Contains(path) && File.Exists(path))
        )
        {
            File.Delete(stale);
        }

        foreach (string name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Root, name))!);
            File.Move(Path.Combine(Staging, name), Path.Combine(Root, name), overwrite: true);
        }

        _lock.Dispose();
        Directory.Delete(Work, recursive: true);
    }

    public void Dispose() => _lock.Dispose();

    /// <summary>The files that a run.json lists, as far as they lie within this folder.</summary>
    private string[] FilesOf(string record)
    {
        try
        {
            using JsonDocument json = JsonDocument.Parse(File.Exists(record) ? File.ReadAllText(record) : """{"files": []}""");
            return
            [
                .. json.RootElement.GetProperty("files").EnumerateArray().Select(name => Within(Root, name.GetString()!)).OfType<string>(),
            ];
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            return [];
        }
    }
}
