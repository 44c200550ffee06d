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
            foreach (string path in file.Sidecars.Prepend(file.Path).Where(path => !files.ContainsKey(path)))
            {
                if ((path == file.Path ? Locate(jobPath, path) : InEitherCase(Locate(jobPath, path))) is { } found)
                {
                    files[path] = Read(found, JobPackage.MaxFileBytes, message =>
                        document.Error(key, $"{message} Paths are relative to the job file.")
                    );
                }
            }
        }

        return new JobPackage(name, text, files);
    }

    /// <summary>Where a path of the job leads. Backslashes are taken as separators, so that a job from Windows runs anywhere.</summary>
    public static string Locate(string jobPath, string path) => Path.Combine(Path.GetDirectoryName(jobPath) ?? "", path.Replace('\\', '/'));

    /// <summary>The file with its ending in small letters or capitals; null if there is neither.</summary>
    private static string? InEitherCase(string path) =>
        new[] { path[..^3] + path[^3..].ToLowerInvariant(), path[..^3] + path[^3..].ToUpperInvariant() }.FirstOrDefault(File.Exists);

    private static byte[] Read(string path, long limit, Func<string, InputException> error)
    {
        if (!File.Exists(path))
        {
            throw error($"{path} {(Directory.Exists(path) ? "is a folder, not a file" : "does not exist")}.");
        }

        try
        {
            // A device or a pipe has no length, so the limit is checked while reading too.
            using FileStream file = File.OpenRead(path);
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
