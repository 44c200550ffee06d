using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>Fills specification records from a job file's tree, noting the line of each key and the files that are named.</summary>
internal sealed class JobBinder(string fileName)
{
    private readonly Dictionary<string, long> _lines = [];
    private readonly List<(string Key, InputPath Path)> _files = [];

    public IReadOnlyList<(string Key, InputPath Path)> Files => _files;

    /// <summary>Whether a type is written as a single value, as against a list or a mapping.</summary>
    public static bool IsValue(Type type) => type.IsPrimitive || type == typeof(string) || type == typeof(InputPath);

    public bool Has(string key) => _lines.ContainsKey(key);

    /// <summary>An error at a key such as <c>responses[0].priors.phi</c>, or at the nearest key around it that the file has.</summary>
    public InputException Error(string key, string message)
    {
        string found = key;
        while (found.Length > 0 && !_lines.ContainsKey(found))
        {
            found = found[..Math.Max(0, found.LastIndexOfAny(['.', '[']))];
        }

        return new($"{fileName}, line {_lines.GetValueOrDefault(found, 1)}: {(key.Length > 0 ? key + ": " : "")}{message}");
    }

    public object Bind(Type type, JobNode node, string key)
    {
        _lines.TryAdd(key, node.Line);
        if (type == typeof(VariantSpec))
        {
            return new VariantSpec(node is JobNode.Value { Text: null } ? [] : Entries(node, key));
        }

        if (type.IsArray)
        {
            // One value stands for a list of one.
            IReadOnlyList<JobNode> items = node is JobNode.Sequence sequence ? sequence.Items : [node];
            var array = Array.CreateInstanceFromArrayType(type, items.Count);
            for (int i = 0; i < items.Count; i++)
            {
                array.SetValue(Bind(type.GetElementType()!, items[i], $"{key}[{i}]"), i);
            }

            return array;
        }

        if (type.IsGenericType)
        {
            var dictionary = (IDictionary)Activator.CreateInstance(type)!;
            foreach (JobNode.Entry entry in Entries(node, key))
            {
                dictionary[entry.Key] = Bind(type.GenericTypeArguments[1], entry.Node, Child(key, entry.Key));
            }

            return dictionary;
        }

        return IsValue(type) ? BindValue(type, node, key) : BindRecord(type, node, key);
    }

    private static string Child(string key, string name) => key.Length == 0 ? name : $"{key}.{name}";

    private IReadOnlyList<JobNode.Entry> Entries(JobNode node, string key)
    {
        IReadOnlyList<JobNode.Entry> entries = (node as JobNode.Mapping)?.Entries
            ?? throw Error(key, "expected keys with values, as in {name: value}.");
        var seen = new HashSet<string>();
        foreach (JobNode.Entry entry in entries)
        {
            _lines[Child(key, entry.Key)] = entry.Line;
            if (!seen.Add(entry.Key))
            {
                throw Error(Child(key, entry.Key), "this key is given twice. Remove one.");
            }
        }

        return entries;
    }

    private object BindRecord(Type type, JobNode node, string key)
    {
        JobKey[] keys = JobKey.Of(type);
        JobKey? shorthand = node switch
        {
            JobNode.Sequence => keys.FirstOrDefault(k => k.IsShorthand && k.Type.IsArray),
            JobNode.Value value => keys.FirstOrDefault(k => k.IsSingleShorthand && k.Takes(value.Text))
                ?? keys.FirstOrDefault(k => k.IsSingleShorthand),
            _ => null,
        };
        object record = Activator.CreateInstance(type)!;
        if (shorthand is not null)
        {
            Set(record, shorthand, node, key);
            return record;
        }

        foreach (JobNode.Entry entry in Entries(node, key))
        {
            JobKey known = keys.FirstOrDefault(k => k.Name == entry.Key)
                ?? throw Error(
                    Child(key, entry.Key),
                    $"unknown key. {Spelling.Suggest(entry.Key, [.. keys.Select(k => k.Name)], "keys here")}"
                );
            if (entry.Node is not JobNode.Value { Text: null })
            {
                Set(record, known, entry.Node, Child(key, entry.Key));
            }
        }

        JobKey? absent = keys.FirstOrDefault(k => k.IsRequired && k.Property.GetValue(record) is null);
        return absent is null ? record : throw Error(key, $"the key '{absent.Name}' is missing. Add it.");
    }

    private void Set(object record, JobKey known, JobNode node, string key)
    {
        object value = Bind(known.Type, node, key);
        foreach (Attribute rule in known.Property.GetCustomAttributes())
        {
            switch (rule)
            {
                case AllowedValuesAttribute allowed
                    when (value as object[] ?? [value]).Except(allowed.Values).FirstOrDefault() is string odd:
                    throw Error(
                        key,
                        $"'{odd}' is not known. {Spelling.Suggest(odd, [.. allowed.Values.Cast<string>()], "choices")}"
                    );
                case RangeAttribute range when (int)value < (int)range.Minimum || (int)value > (int)range.Maximum:
                    throw Error(key, $"{value} is out of bounds. Give a number from {range.Minimum} to {range.Maximum}.");
                case PositiveAttribute when (double)value <= 0:
                    throw Error(key, "give a number above zero.");
            }
        }

        known.Property.SetValue(record, value);
    }

    private object BindValue(Type type, JobNode node, string key)
    {
        string text = (node as JobNode.Value)?.Text ?? throw Error(key, "expected a single value here.");
        if (type == typeof(InputPath))
        {
            _files.Add((key, new InputPath(text)));
            return _files[^1].Path;
        }

        const NumberStyles Whole = NumberStyles.Integer | NumberStyles.AllowExponent;
        return Type.GetTypeCode(type) switch
        {
            TypeCode.String => text,
            TypeCode.Boolean => text.ToUpperInvariant() switch
            {
                "TRUE" or "YES" => true,
                "FALSE" or "NO" => false,
                _ => throw Error(key, $"expected true or false, not '{text}'."),
            },
            TypeCode.Int32 when int.TryParse(text, Whole, CultureInfo.InvariantCulture, out int number) => number,
            TypeCode.Int64 when long.TryParse(text, Whole, CultureInfo.InvariantCulture, out long number) => number,
            TypeCode.Double
                when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    && double.IsFinite(number) => number,
            _ => throw Error(key, $"expected {(type == typeof(double) ? "a number" : "a whole number")}, not '{text}'."),
        };
    }
}
