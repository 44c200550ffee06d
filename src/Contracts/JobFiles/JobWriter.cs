using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>Writes a specification as JSON that is again a valid job file.</summary>
internal static partial class JobWriter
{
    public static JsonWriterOptions Readable { get; } =
        new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    public static string ToJson(object value)
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, Readable))
        {
            Write(json, value);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static void Write(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case string or InputPath:
                json.WriteStringValue(value.ToString());
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case Array items:
                json.WriteStartArray();
                foreach (object item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            case IDictionary dictionary:
                WriteMapping(json, dictionary.Keys.Cast<string>().Select(name => (name, dictionary[name]!)));
                break;
            case VariantSpec variant:
                WriteNode(json, new JobNode.Mapping(1, 1, variant.Entries));
                break;
            case JobNode node:
                WriteNode(json, node);
                break;
            default:
                WriteRecord(json, value);
                break;
        }
    }

    /// <summary>
    /// A tree does not know its values' types. Text that reads as a number or a flag is written as one, and binds the same.
    /// </summary>
    private static void WriteNode(Utf8JsonWriter json, JobNode node)
    {
        switch (node)
        {
            case JobNode.Mapping mapping:
                WriteMapping(json, mapping.Entries.Select(entry => (entry.Key, (object)entry.Node)));
                break;
            case JobNode.Sequence sequence:
                Write(json, sequence.Items.ToArray());
                break;
            case JobNode.Value { Text: { } text } when !JsonLiteral().IsMatch(text):
                json.WriteStringValue(text);
                break;
            case JobNode.Value value:
                using (var literal = JsonDocument.Parse(value.Text ?? "null"))
                {
                    literal.WriteTo(json);
                }

                break;
        }
    }

    [GeneratedRegex(@"\A(true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?)\z")]
    private static partial Regex JsonLiteral();

    private static void WriteRecord(Utf8JsonWriter json, object record)
    {
        JobKey[] given = [.. JobKey.Of(record.GetType()).Where(key => key.Property.GetValue(record) is not null)];
        if (given is [{ IsShorthand: true } only])
        {
            Write(json, only.Property.GetValue(record)!);
        }
        else
        {
            WriteMapping(json, given.Select(key => (key.Name, key.Property.GetValue(record)!)));
        }
    }

    private static void WriteMapping(Utf8JsonWriter json, IEnumerable<(string Name, object Value)> entries)
    {
        json.WriteStartObject();
        foreach ((string name, object value) in entries)
        {
            json.WritePropertyName(name);
            Write(json, value);
        }

        json.WriteEndObject();
    }
}
