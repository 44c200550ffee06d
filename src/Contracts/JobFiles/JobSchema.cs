using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>The JSON Schema of the job files that <see cref="JobBinder"/> takes, in draft 7, which editors know best.</summary>
internal sealed class JobSchema
{
    private readonly KeyDescriptions _descriptions = new();
    private readonly JsonObject _definitions = [];

    private JobSchema() { }

    public static string Write() =>
        new JobSchema().Root().ToJsonString(new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    private static JsonArray List(IEnumerable<string> names) => [.. names.Select(name => (JsonNode)name)];

    private static JsonObject AnyOf(params JsonNode[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    private static JsonObject Described(JsonObject schema, string? description)
    {
        if (description is not null)
        {
            schema.Insert(0, "description", description);
        }

        return schema;
    }

    private static JsonObject Value(Type type) =>
        Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => AnyOf(new JsonObject { ["type"] = "boolean" }, new JsonObject { ["enum"] = List(["yes", "no"]) }),
            TypeCode.Int32 or TypeCode.Int64 => new() { ["type"] = "integer" },
            TypeCode.Double => new() { ["type"] = "number" },

            // Text needs no quotes, even where it looks like something else: {year: 2020}.
            TypeCode.String => new() { ["type"] = List(["string", "number", "boolean"]) },
            _ => new() { ["type"] = "string" },
        };

    private JsonObject Root()
    {
        var kinds = new List<JsonNode>();
        var cases = new JsonArray();
        foreach ((string name, Type type) in JobSpec.Kinds)
        {
            kinds.Add(Described(new() { ["const"] = name }, _descriptions.Of(type)));
            var chosen = new JsonObject { ["properties"] = new JsonObject { ["kind"] = new JsonObject { ["const"] = name } } };
            chosen["required"] = List(["kind"]);
            cases.Add(new JsonObject { ["if"] = chosen, ["then"] = Reference(type) });
        }

        return new()
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = $"A job of ActorGeo {Product.Version}",
            ["type"] = "object",
            ["required"] = List(["kind"]),
            ["properties"] = new JsonObject { ["kind"] = AnyOf([.. kinds]) },
            ["allOf"] = cases,
            ["definitions"] = _definitions,
        };
    }

    private JsonObject Of(Type type) =>
        type.IsArray ? AnyOf(new JsonObject { ["type"] = "array", ["items"] = Of(type.GetElementType()!) }, Of(type.GetElementType()!))
        : type.IsGenericType ? new() { ["type"] = "object", ["additionalProperties"] = Of(type.GenericTypeArguments[1]) }
        : JobBinder.IsValue(type) ? Value(type)
        : type == typeof(VariantSpec) ? new() { ["type"] = List(["object", "null"]) }
        // Draft 7 ignores whatever stands beside a reference, so a description needs this wrapper.
        : new() { ["allOf"] = new JsonArray(Reference(type)) };

    private JsonObject Reference(Type record)
    {
        // The name is taken first, because a record may hold its own kind.
        if (_definitions.TryAdd(record.Name, null))
        {
            _definitions[record.Name] = Described(Define(record), _descriptions.Of(record));
        }

        return new() { ["$ref"] = $"#/definitions/{record.Name}" };
    }

    private JsonObject Define(Type record)
    {
        JobKey[] keys = JobKey.Of(record);
        object defaults = Activator.CreateInstance(record)!;
        var properties = new JsonObject();
        foreach (JobKey key in keys)
        {
            JsonObject property = Described(Of(key), _descriptions.Of(key.Property) ?? _descriptions.Of(key.Type));
            if (key.Property.GetValue(defaults) is { } value && JobBinder.IsValue(key.Type))
            {
                property["default"] = JsonSerializer.SerializeToNode(value);
            }

            properties[key.Name] = property;
        }

        var mapping = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = List(keys.Where(key => key.IsRequired).Select(key => key.Name)),
            ["additionalProperties"] = false,
        };
        if (record.IsSubclassOf(typeof(FittedSpec)))
        {
            // The variants may give the responses.
            static JsonObject Requiring(string key) => new() { ["required"] = List([key]) };
            mapping["required"] = List(keys.Where(key => key is { IsRequired: true, OfModel: null }).Select(key => key.Name));
            mapping["anyOf"] = new JsonArray(Requiring("responses"), Requiring("variants"));
        }

        return keys.Any(key => key.IsShorthand) ? AnyOf([mapping, .. keys.Where(key => key.IsShorthand).Select(Shorthand)]) : mapping;
    }

    /// <summary>A list may stand for a key that takes a list, and a single value for any other.</summary>
    private JsonObject Shorthand(JobKey key)
    {
        JsonObject schema = Of(key);
        string[] list = key.Type.IsArray ? ["array"] : [];
        string[] single = key.IsSingleShorthand ? ["string", "number", "boolean"] : [];
        schema.TryAdd("type", List([.. list, .. single]));
        return schema;
    }

    private JsonObject Of(JobKey key)
    {
        JsonObject schema = Of(key.Type);
        foreach (Attribute rule in key.Property.GetCustomAttributes())
        {
            switch (rule)
            {
                case AllowedValuesAttribute allowed when key.Type.IsArray:
                    JsonObject One() => new() { ["enum"] = List(allowed.Values.Cast<string>()) };
                    schema = AnyOf(new JsonObject { ["type"] = "array", ["items"] = One() }, One());
                    break;
                case AllowedValuesAttribute allowed:
                    (schema["type"], schema["enum"]) = ("string", List(allowed.Values.Cast<string>()));
                    break;
                case RangeAttribute range:
                    (schema["minimum"], schema["maximum"]) = ((int)range.Minimum, (int)range.Maximum);
                    break;
                case PositiveAttribute:
                    schema["exclusiveMinimum"] = 0;
                    break;
            }
        }

        return schema;
    }
}
