using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>The files of a folder that ActorGeo wrote, and that are still as it wrote them. No other may be replaced or deleted.</summary>
/// <param name="records">The folder's run.json, and those of any run that was interrupted while its results moved in.</param>
/// <param name="isInput">Whether the file at a path is one that the new job reads.</param>
internal sealed class EarlierResults(string root, IReadOnlyList<RunRecord> records, Func<string, bool> isInput)
{
    /// <summary>Those that are there, and may go.</summary>
    public IEnumerable<string> Removable(IEnumerable<string> except) =>
        records
            .SelectMany(record => record.Files.Keys)
            .Except(except)
            .Where(name => OutputFolder.Within(root, name) is { } path && File.Exists(path) && Objection(name) is null);

    /// <exception cref="InputException">A file that must be kept has the name of a result.</exception>
    public void RequireRoom(IEnumerable<string> names)
    {
        string[] objections = [.. names.Select(Objection).OfType<string>().Distinct()];
        if (objections.Length > 0)
        {
            throw new InputException(
                $"A result would replace {string.Join("; and ", objections.Take(5))}. Nothing was changed. "
                    + $"Choose another folder with --out, or move {(objections.Length == 1 ? "that file" : "those files")} away."
            );
        }
    }

    /// <summary>The file that stands where a result would go, and why it must be kept; null if there is none.</summary>
    private string? Objection(string name)
    {
        string path = Path.Combine(root, name);
        string folder = Path.GetDirectoryName(path)!;
        if (File.Exists(folder))
        {
            return $"{folder}, which is a file where a folder is needed";
        }

        if (!Path.Exists(path))
        {
            return null;
        }

        // A job that reuses a fit writes it again, so it may have the earlier job's folder for its own.
        if (isInput(path) && name != ResultNames.Fit)
        {
            return $"{path}, which the job reads";
        }

        RunRecord[] listing = [.. records.Where(record => record.Files.ContainsKey(name))];
        if (name == ResultNames.Record ? RunRecord.Read(path) is null : listing.Length == 0 || Directory.Exists(path))
        {
            return $"{path}, which no earlier run of ActorGeo wrote";
        }

        bool isAsWritten = name == ResultNames.Record || listing.Any(record => IsAsWritten(name, record));
        return isAsWritten ? null : $"{path}, which has been changed since ActorGeo wrote it";
    }

    private bool IsAsWritten(string name, RunRecord record)
    {
        var file = new FileInfo(Path.Combine(root, name));

        // GDAL and QGIS add statistics to a raster's side file whenever they open the raster.
        if (name.EndsWith(".aux.xml", StringComparison.Ordinal))
        {
            return true;
        }

        // Without a hash there is only the time. A download or a copy of the folder may have written the file just after its record.
        return record.Files[name] is { } hash
            ? FileHash.Of(file.FullName) == hash
            : file.LinkTarget is null && file.LastWriteTimeUtc < record.Written.AddMinutes(1) && !IsForeignPage(file);
    }

    /// <summary>A copy of a folder gives all its files one time. But each report of ActorGeo's says who made it.</summary>
    private static bool IsForeignPage(FileInfo file) =>
        file.Name == "report.html"
        && !File.ReadLines(file.FullName).Any(line => line.Contains("Made by ActorGeo", StringComparison.Ordinal));
}
