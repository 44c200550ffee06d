using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Archives;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Opens the files that were sent with a job, on its coordinator or on a node.</summary>
/// <param name="sent">By their paths as the job spells them; a sidecar's may differ in case.</param>
internal sealed class InputFiles(IReadOnlyDictionary<string, InputContent> sent)
{
    /// <summary>A file and the sidecars that came with it.</summary>
    public Dictionary<string, InputContent> Of(InputPath path)
    {
        var files = new Dictionary<string, InputContent>
        {
            [path.Path] =
                sent.GetValueOrDefault(path.Path)
                ?? throw new InputException($"{path} was not sent with the job. Add it to the job's files."),
        };
        foreach (string name in path.Sidecars)
        {
            string? found = sent.ContainsKey(name)
                ? name
                : sent.Keys.FirstOrDefault(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (found is not null && found != path.Path)
            {
                files[name] = sent[found];
            }
        }

        return files;
    }

    /// <summary>A file with its sidecars. If it is in an archive, it is unpacked; otherwise only its start is read.</summary>
    /// <param name="key">Where the job can name a layer; null if it cannot.</param>
    /// <param name="layer">A member of the archive, a layer of the file, or both with a slash between them.</param>
    public InputFile Open(InputPath path, Content content, string? key = null, string? layer = null)
    {
        InputFile[] files = [.. Of(path).Select(file => new InputFile(file.Key, file.Value.Length, file.Value.Open))];
        InputFile main = files.Single(file => file.Name == path.Path) with
        {
            Sidecars = [.. files.Where(file => file.Name != path.Path)],
            Layer = layer,
        };
        return new Archive(content, key, member => new InputPath(member).Sidecars).Open(main);
    }
}
