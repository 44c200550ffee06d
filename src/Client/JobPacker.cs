using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Reads a job file, and the files that it names.</summary>
internal static class JobPacker
{
    /// <exception cref="InputException">The job is malformed, or a file is absent or too large.</exception>
    public static JobPackage Pack(string jobPath)
    {
        string name = Path.GetFileName(jobPath);
        string text = JobPackage.Decode(Read(jobPath, JobDocument.MaxBytes, message => new InputException(message)));
        var document = new JobDocument(name, text);
        var files = new Dictionary<string, byte[]>();
        foreach ((string key, InputPath file) in document.Files)
        {
            string[] paths =
                file.Projection is { } projection && File.Exists(Locate(jobPath, projection)) ? [file.Path, projection] : [file.Path];
            foreach (string path in paths.Where(path => !files.ContainsKey(path)))
            {
                files[path] = Read(Locate(jobPath, path), JobPackage.MaxFileBytes, message =>
                    document.Error(key, $"{message} Paths are relative to the job file.")
                );
            }
        }

        return new JobPackage(name, text, files);
    }

    /// <summary>Where a path of the job leads. Backslashes are taken as separators, so that a job from Windows runs anywhere.</summary>
    public static string Locate(string jobPath, string path) => Path.Combine(Path.GetDirectoryName(jobPath) ?? "", path.Replace('\\', '/'));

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
