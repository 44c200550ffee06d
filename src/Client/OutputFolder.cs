using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>The folder that a user gets results in, held by one run at a time.</summary>
/// <remarks>
/// Results are written to a hidden folder inside it, and moved up only when all are whole. run.json leaves first and arrives
/// last, so a folder that has it holds one complete run. While files move, the hidden folder keeps the records of both runs, so
/// that after a crash it is still known which files are ActorGeo's.
/// </remarks>
internal sealed class OutputFolder : IDisposable
{
    private const string Hidden = ".actorgeo",
        Blobs = "blobs",
        KeptRecords = "*-" + ResultNames.Record;

    /// <summary>All that ActorGeo keeps in the hidden folder, beside the staged results. The books go before their blobs.</summary>
    private static readonly string[] WorkFiles = [KeptRecords, "jobs.db", "jobs.db-*", Blobs];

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
            _lock = new FileStream(Lock, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (File.Exists(Lock))
        {
            throw new InputException($"Another run is writing to {path}. Wait for it, or choose another folder with --out.", fault);
        }

        Directory.CreateDirectory(Staging);
    }

    public string Root { get; }

    /// <summary>What an interrupted run leaves for the next one. It goes once the results are in place.</summary>
    public string Work => Path.Combine(Root, Hidden);

    public string Staging => Path.Combine(Work, "staging");

    private string Lock => Path.Combine(Work, "lock");

    /// <summary>The path of a name in a folder; null if the name would lead out of it.</summary>
    public static string? Within(string folder, string name)
    {
        string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar;
        string path = Path.GetFullPath(Path.Combine(root, name));
        return path.StartsWith(root, StringComparison.Ordinal) ? path : null;
    }

    /// <summary>Refuses, before any work, a folder in which the job's results would replace a file that must be kept.</summary>
    /// <param name="inputs">The paths of the job's own files.</param>
    public static void RequireRoom(string path, JobPackage package, IReadOnlyList<string> inputs) =>
        Earlier(Path.GetFullPath(path), IsAmong(inputs)).RequireRoom(ResultNames.Of(new JobDocument(package.Name, package.Text).Spec));

    /// <summary>Empties the staging folder, but for what an interrupted download left of these results.</summary>
    /// <remarks>Those that an earlier run left in the folder itself are staged from there, so that they are not downloaded again.</remarks>
    public void Prepare(IReadOnlyList<ResultFile> results)
    {
        HashSet<string?> wanted = [.. results.Select(result => Within(Staging, result.Name))];
        if (wanted.Count == 0)
        {
            Directory.Delete(Staging, recursive: true);
            Directory.CreateDirectory(Staging);
        }

        foreach (string stale in Directory.GetFiles(Staging, "*", SearchOption.AllDirectories).Where(path => !wanted.Contains(path)))
        {
            File.Delete(stale);
        }

        foreach (ResultFile result in results)
        {
            if (
                (Within(Root, result.Name), Within(Staging, result.Name)) is (string earlier, string staged)
                && new FileInfo(earlier) is { Exists: true } file
                && file.Length == result.Size
                && FileHash.Of(earlier) == result.Sha256
            )
            {
                // A copy of the file would bring its permissions and its time along, so only the bytes are taken.
                Directory.CreateDirectory(Path.GetDirectoryName(staged)!);
                using FileStream source = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                using FileStream copy = File.Create(staged);
                source.CopyTo(copy, 1 << 20);
            }
        }
    }

    /// <summary>Moves the staged results into place, and removes what is left of the earlier run.</summary>
    /// <param name="inputs">The paths of the job's own files. Where they are not known, an input is known by its contents.</param>
    /// <exception cref="InputException">A file that must be kept is in the way. Finished work stays, for the same command.</exception>
    public void Publish(IReadOnlyList<string>? inputs = null)
    {
        string[] names =
        [
            .. Directory
                .EnumerateFiles(Staging, "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Staging, file).Replace('\\', '/'))
                .OrderBy(name => name == ResultNames.Record),
        ];
        EarlierResults earlier = Earlier(Root, inputs is null ? HasContentsOfAnInput() : IsAmong(inputs));
        try
        {
            earlier.RequireRoom(names);
        }
        catch (InputException)
        {
            Tidy([]);
            throw;
        }

        foreach (string name in names)
        {
            using var file = new FileStream(Path.Combine(Staging, name), FileMode.Open, FileAccess.Write);
            file.Flush(flushToDisk: true);
        }

        string[] stale = [.. earlier.Removable(except: names)];
        File.Copy(Path.Combine(Staging, ResultNames.Record), NewKeptRecord());
        if (File.Exists(Path.Combine(Root, ResultNames.Record)))
        {
            File.Move(Path.Combine(Root, ResultNames.Record), NewKeptRecord());
        }

        foreach (string name in stale)
        {
            File.Delete(Path.Combine(Root, name));
        }

        foreach (string name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Root, name))!);
            File.Move(Path.Combine(Staging, name), Path.Combine(Root, name), overwrite: true);
        }

        Tidy(WorkFiles);
    }

    public void Dispose() => _lock.Dispose();

    private static EarlierResults Earlier(string root, Func<string, bool> isInput)
    {
        string work = Path.Combine(root, Hidden);
        string[] kept = Directory.Exists(work) ? Directory.GetFiles(work, KeptRecords) : [];
        return new(root, [.. kept.Append(Path.Combine(root, ResultNames.Record)).Select(RunRecord.Read).OfType<RunRecord>()], isInput);
    }

    private static Func<string, bool> IsAmong(IReadOnlyList<string> inputs) => path => inputs.Any(input => RealPath.AreSame(input, path));

    private Func<string, bool> HasContentsOfAnInput()
    {
        RunRecord? record = RunRecord.Read(Path.Combine(Staging, ResultNames.Record));
        return path => FileHash.Of(path) is { } hash && record?.Inputs.Contains(hash) == true;
    }

    private string NewKeptRecord() => Path.Combine(Work, KeptRecords.Replace("*", Guid.NewGuid().ToString("N"), StringComparison.Ordinal));

    /// <summary>Removes the staged results, the files and the blobs that match, and the hidden folder if that leaves it empty.</summary>
    private void Tidy(string[] patterns)
    {
        Directory.Delete(Staging, recursive: true);
        foreach (FileSystemInfo entry in patterns.SelectMany(pattern => new DirectoryInfo(Work).GetFileSystemInfos(pattern)))
        {
            if (entry is DirectoryInfo { Name: Blobs } blobs)
            {
                blobs.Delete(recursive: true);
            }
            else if (entry is FileInfo)
            {
                entry.Delete();
            }
        }

        _lock.Dispose();
        File.Delete(Lock);
        if (!Directory.EnumerateFileSystemEntries(Work).Any())
        {
            Directory.Delete(Work);
        }
    }
}
