using ActorGeo.Contracts.Jobs;
using YamlDotNet.Core;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>A parsed job file, which can still say on which line each key stood.</summary>
internal sealed class JobDocument
{
    public const int MaxBytes = 1 << 20;

    private const int MostVariants = 64;

    private readonly JobBinder _binder;

    public JobDocument(string fileName, string text)
        : this(fileName, Parse(fileName, text)) { }

    private JobDocument(string fileName, JobNode root)
    {
        _binder = new JobBinder(fileName);
        JobNode.Entry? kind = null;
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
        var keys = (JobNode.Mapping)root;
        JobNode.Entry? variants = type.IsSubclassOf(typeof(FittedSpec))
            ? keys.Entries.FirstOrDefault(entry => entry.Key == "variants")
            : null;
        if (variants is { Node: not JobNode.Value { Text: null } })
        {
            Variants = ReadVariants(fileName, keys, variants.Node, type);

            // A job may leave its responses to its variants.
            IEnumerable<JobNode.Entry> responses = ((JobNode.Mapping)variants.Node)
                .Entries.SelectMany(variant => (variant.Node as JobNode.Mapping)?.Entries ?? [])
                .Where(entry => entry.Key == "responses" && keys.Entries.All(own => own.Key != entry.Key));
            keys = keys with { Entries = [.. keys.Entries, .. responses.Take(1)] };
        }

        Spec = (JobSpec)_binder.Bind(type, keys, "");
    }

    public JobSpec Spec { get; }

    public IReadOnlyList<(string Key, InputPath Path)> Files =>
        Spec is FittedSpec { ReusedFile: { } fit } ? [.. _binder.Files, ("reuse", fit)] : _binder.Files;

    /// <summary>By name, the job with each variant's keys in the place of its own; none for a job without variants.</summary>
    public OrderedDictionary<string, JobDocument> Variants { get; } = [];

    /// <summary>Whether the file gives a key, as against leaving it to its default.</summary>
    public bool Has(string key) => _binder.Has(key);

    /// <inheritdoc cref="JobBinder.Error"/>
    public InputException Error(string key, string message) => _binder.Error(key, message);

    private OrderedDictionary<string, JobDocument> ReadVariants(string fileName, JobNode.Mapping job, JobNode node, Type type)
    {
        var variants = (Dictionary<string, VariantSpec>)_binder.Bind(typeof(Dictionary<string, VariantSpec>), node, "variants");
        if (variants.Count is 0 or > MostVariants)
        {
            throw Error("variants", $"give from 1 to {MostVariants}, each a name with its keys, as in 'rough: {{family: exponential}}'.");
        }

        JobKey[] keys = JobKey.Of(type);
        string[] replaceable = [.. keys.Where(key => key.OfModel is not null).Select(key => key.Name)];
        var documents = new OrderedDictionary<string, JobDocument>();
        foreach ((string name, VariantSpec variant) in variants)
        {
            if (variant.Entries.FirstOrDefault(entry => !replaceable.Contains(entry.Key)) is { Key: var stray })
            {
                string fault = keys.Any(key => key.Name == stray)
                    ? "all variants share this key, so give it once, outside them."
                    : "unknown key.";
                throw Error($"variants.{name}.{stray}", $"{fault} {Spelling.Suggest(stray, replaceable, "keys of a variant")}");
            }

            try
            {
                documents[name] = new(fileName, variant.Apply(job));
            }
            catch (InputException fault) when (variant.Entries.Count > 0)
            {
                throw new InputException($"{fault.Message} (In the variant '{name}'.)", fault);
            }
        }

        return documents;
    }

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
