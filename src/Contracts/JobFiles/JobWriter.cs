using System.Collections;
using System.Text.Json;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>Writes a specification as JSON that is again a valid job file.</summary>
internal static class JobWriter
{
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
            default:
                WriteRecord(json, value);
                break;
        }
    }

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
