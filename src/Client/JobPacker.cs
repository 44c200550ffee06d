using System.Security.Cryptography;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Reads a job file, and hashes the files that it names. Large ones stay where they are.</summary>
internal static class JobPacker
{
    /// <param name="inPieces">Whether the job is for a cluster, so that its files' pieces are best hashed in the same pass.</param>
    /// <param name="progressed">Hears how the reading of large files goes.</param>
    /// <exception cref="InputException">The job is malformed, or a file is absent or too large.</exception>
    public static JobPackage Pack(
        string jobPath,
        bool inPieces = false,
        Action<JobProgress>? progressed = null,
        CancellationToken cancellation = default
    )
    {
        var job = LocalFile.Find(jobPath, JobDocument.MaxBytes, message => new InputException(message));
        using var text = new MemoryStream();
        using (Stream content = job.Open())
        {
            content.CopyTo(text);
        }

        return Pack(jobPath, JobPackage.Decode(text.ToArray()), inPieces, progressed, cancellation);
    }

    /// <summary>A job that is not written yet, as if it lay at that path.</summary>
    public static JobPackage Pack(
        string jobPath,
        string text,
        bool inPieces = false,
        Action<JobProgress>? progressed = null,
        CancellationToken cancellation = default
    )
    {
        // All are found before any is hashed, so that a mistake is reported at once.
        Dictionary<string, LocalFile> files = FindFiles(jobPath, text);
        var meter = Transfer.Reading(files.Values.Sum(file => file.Length), progressed);
        var contents = new Dictionary<string, InputContent>();
        var pieced = new List<PiecedFile>();
        foreach ((string path, LocalFile file) in files)
        {
            using Stream content = file.Open();
            if (inPieces)
            {
                pieced.Add(PiecedFile.Cut(path, content, (_, piece) => meter.Add(piece.Length), cancellation).GetAwaiter().GetResult());
            }

            contents[path] = new(inPieces ? pieced[^1].Sha256 : Hash(content, meter, cancellation), file.Length, file.Open);
        }

        return new JobPackage(Path.GetFileName(jobPath), text, contents) { Pieced = inPieces ? pieced : null };
    }

    /// <summary>Where a path of the job leads. Backslashes are taken as separators, so that a job from Windows runs anywhere.</summary>
    public static string Locate(string jobPath, string path) => Path.Combine(Path.GetDirectoryName(jobPath) ?? "", path.Replace('\\', '/'));

    private static string Hash(Stream content, Transfer meter, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[Math.Clamp(content.Length, 1, 1 << 20)];
        while (content.Read(buffer) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(buffer, 0, count);
            meter.Add(count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static Dictionary<string, LocalFile> FindFiles(string jobPath, string text)
    {
        var document = new JobDocument(Path.GetFileName(jobPath), text);
        var files = new Dictionary<string, LocalFile>();
        foreach ((string key, InputPath file) in document.Files)
        {
            InputException Error(string message) => document.Error(key, $"{message} {Advice(key)}Paths are relative to the job file.");
            LocalFile ReadInput(string found) => LocalFile.Find(found, JobPackage.MaxInputBytes, Error);
            string main = Locate(jobPath, file.Path);
            files[file.Path] = files.GetValueOrDefault(file.Path) ?? ReadInput(main);
            string[] neighbours = Neighbours(main);
            foreach (string sidecar in file.Sidecars.Where(sidecar => !files.ContainsKey(sidecar)))
            {
                if (FindSidecar(Locate(jobPath, sidecar), main, neighbours) is { } found)
                {
                    files[sidecar] = ReadInput(found);
                }
            }
        }

        return files;
    }

    private static string Advice(string key) =>
        key == "reuse" ? "Name the results folder of a finished job; if release 0.1.0 wrote it, run that job again. " : "";

    /// <summary>The files beside one whose names start as its own does, in any case. A folder that cannot be listed gives none.</summary>
    private static string[] Neighbours(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string stem = Path.GetFileName(path).Split('.')[0];
        try
        {
            return
            [
                .. Directory
                    .EnumerateFiles(folder.Length == 0 ? "." : folder)
                    .Select(neighbour => Path.GetFileName(neighbour))
                    .Where(name => name.StartsWith(stem, StringComparison.OrdinalIgnoreCase))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>Where a sidecar lies, with its name in any case; null if there is none.</summary>
    private static string? FindSidecar(string sidecar, string main, string[] neighbours)
    {
        // SQLite keeps a database's logs beside the file itself, and not beside a link to it.
        if (sidecar.StartsWith(main + '-', StringComparison.Ordinal) && File.ResolveLinkTarget(main, returnFinalTarget: true) is { } target)
        {
            string log = target.FullName + sidecar[main.Length..];
            return File.Exists(log) ? log : null;
        }

        if (File.Exists(sidecar))
        {
            return sidecar;
        }

        // Where Roads.shp and roads.shp both exist, roads.prj belongs to only one of them.
        string[] InAnyCase(string path) =>
            Array.FindAll(neighbours, name => name.Equals(Path.GetFileName(path), StringComparison.OrdinalIgnoreCase));
        string ownStem = InAnyCase(main).Length > 1 ? Path.GetFileName(main).Split('.')[0] : "";
        string? found = InAnyCase(sidecar).FirstOrDefault(name => name.StartsWith(ownStem, StringComparison.Ordinal));
        return found is null ? null : Path.Combine(Path.GetDirectoryName(sidecar) ?? "", found);
    }
}
