using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Reads a job file, and the files that it names.</summary>
internal static class JobPacker
{
    /// <exception cref="InputException">The job is malformed, or a file is absent or too large.</exception>
    public static JobPackage Pack(string jobPath) =>
        Pack(jobPath, JobPackage.Decode(Read(jobPath, JobDocument.MaxBytes, message => new InputException(message))));

    /// <summary>A job that is not written yet, as if it lay at that path.</summary>
    public static JobPackage Pack(string jobPath, string text)
    {
        string name = Path.GetFileName(jobPath);
        var document = new JobDocument(name, text);
        var files = new Dictionary<string, byte[]>();
        foreach ((string key, InputPath file) in document.Files)
        {
            byte[] ReadInput(string found) =>
                Read(found, JobPackage.MaxFileBytes, message => document.Error(key, $"{message} Paths are relative to the job file."));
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

        return new JobPackage(name, text, files);
    }

    /// <summary>Where a path of the job leads. Backslashes are taken as separators, so that a job from Windows runs anywhere.</summary>
    public static string Locate(string jobPath, string path) => Path.Combine(Path.GetDirectoryName(jobPath) ?? "", path.Replace('\\', '/'));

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

    private static byte[] Read(string path, long limit, Func<string, InputException> error)
    {
        if (!File.Exists(path))
        {
            throw error($"{path} {(Directory.Exists(path) ? "is a folder, not a file" : "does not exist")}.");
        }

        try
        {
            // A GIS that shows a file keeps it open for writing. A device or a pipe has no length, so the limit is checked while reading.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var content = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                content.Write(buffer, 0, count);
                if (content.Length > limit || (file.CanSeek && file.Length > limit))
                {
                    throw error($"{path} is larger than the limit of {limit >> 20} MB. Crop or thin it.");
                }
            }

            return content.ToArray();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw error($"{path} cannot be read: {fault.Message}");
        }
    }
}
