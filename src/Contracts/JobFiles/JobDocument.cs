using ActorGeo.Contracts.Jobs;
using YamlDotNet.Core;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>A parsed job file, which can still say on which line each key stood.</summary>
internal sealed class JobDocument
{
    public const int MaxBytes = 1 << 20;

    private readonly JobBinder _binder;

    public JobDocument(string fileName, string text)
    {
        _binder = new JobBinder(fileName);
        JobNode.Entry? kind = null;
        JobNode root = Parse(fileName, text);
        if (root is JobNode.Mapping mapping)
        {
            kind = mapping.Entries.FirstOrDefault(entry => entry.Key == "kind");
        }

        if (kind is null)
        {
            throw Error("", $"the job has no 'kind'. Begin it with a line such as 'kind: {JobSpec.Kinds.Keys.First()}'.");
        }

        string name = (string)_binder.Bind(typeof(string), kind.Node, "kind");
        Type type = JobSpec.Kinds.GetValueOrDefault(name)
            ?? throw Error(
                "kind",
                $"'{name}' is not a kind that this version runs. The kinds are: {string.Join(", ", JobSpec.Kinds.Keys)}."
            );
        Spec = (JobSpec)_binder.Bind(type, root, "");
    }

    public JobSpec Spec { get; }

    public IReadOnlyList<(string Key, InputPath Path)> Files => _binder.Files;

    /// <summary>Whether the file gives a key, as against leaving it to its default.</summary>
    public bool Has(string key) => _binder.Has(key);

    /// <inheritdoc cref="JobBinder.Error"/>
    public InputException Error(string key, string message) => _binder.Error(key, message);

    private static JobNode Parse(string fileName, string text)
    {
        try
        {
            return JobNode.Parse(text);
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            // The parser reports a few malformed texts with the two general exceptions.
            string where = fault is YamlException yaml ? $"line {yaml.Start.Line}: {yaml.Message.TrimEnd('.')}" : "this is not YAML";
            throw new InputException(
                $"{fileName}, {where}. Check the indentation, brackets and quotes; indent with spaces, not tabs.",
                fault
            );
        }
    }
}
