using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Releases;

/// <summary>What users' programs can depend on, as lines of text. A later build may add lines, and add to the end of a line.</summary>
internal static class Surface
{
    /// <summary>Fails with the released lines that this build lacks. Its own lines are left in surface/, for the next release.</summary>
    public static void AssertKeeps(string part, IEnumerable<string> lines)
    {
        string[] current = [.. lines.Distinct()];
        File.WriteAllLines(Path.Combine(Directory.CreateDirectory(Beside("surface")).FullName, $"{part}.txt"), current);
        string[] released =
        [
            .. Directory
                .GetDirectories(Beside("Fixtures"), "release-*")
                .Select(release => Path.Combine(release, $"{part}.txt"))
                .Where(File.Exists)
                .SelectMany(File.ReadLines),
        ];

        Assert.NotEmpty(released);
        Assert.Empty(Lost(released, current));
    }

    public static IEnumerable<string> Lost(string[] released, string[] current) =>
        released.Where(old => !current.Any(line => line == old || line.StartsWith(old + ",", StringComparison.Ordinal)));

    /// <summary>Each key of each kind, with each form that its value may take.</summary>
    public static IEnumerable<string> Keys() => JobSpec.Kinds.SelectMany(kind => Forms($"{kind.Key}: ", kind.Value, []));

    /// <summary>Each command with its arguments, and each of its flags.</summary>
    public static IEnumerable<string> Flags()
    {
        static string Help(params string[] command) => Child.Run(Child.Dotnet, [Child.ActorGeoDll, .. command, "--help"]);
        foreach (Match command in Regex.Matches(Help().Split("Commands:")[1], @"^  (\w+)(?: (<\w+>))*", RegexOptions.Multiline))
        {
            string name = command.Groups[1].Value;
            yield return string.Join(',', [name, .. command.Groups[2].Captures.Select(argument => argument.Value)]);
            foreach (Match flag in Regex.Matches(Help(name), @"^  (--[\w-]+)( <)?", RegexOptions.Multiline))
            {
                yield return $"{name} {flag.Groups[1].Value}{(flag.Groups[2].Success ? " VALUE" : "")}";
            }
        }
    }

    /// <summary>From the OpenAPI description: each route, its parameters and statuses, and the fields of each answer.</summary>
    public static IEnumerable<string> Routes(JsonElement api)
    {
        foreach (JsonProperty path in api.GetProperty("paths").EnumerateObject())
        {
            foreach (JsonProperty method in path.Value.EnumerateObject())
            {
                IEnumerable<string> parameters = method.Value.TryGetProperty("parameters", out JsonElement list)
                    ? list.EnumerateArray().Select(parameter => $"takes {parameter.GetProperty("name")}")
                    : [];
                IEnumerable<string> statuses = method.Value.GetProperty("responses").EnumerateObject().Select(one => $"gives {one.Name}");
                foreach (string fact in parameters.Concat(statuses))
                {
                    yield return $"{method.Name} {path.Name} {fact}";
                }
            }
        }

        foreach (JsonProperty schema in api.GetProperty("components").GetProperty("schemas").EnumerateObject())
        {
            IEnumerable<string> fields = schema.Value.TryGetProperty("properties", out JsonElement properties) ? Names(properties) : [];
            IEnumerable<string> values = schema.Value.TryGetProperty("enum", out JsonElement choices)
                ? choices.EnumerateArray().Select(value => value.ToString())
                : [];
            foreach (string field in fields.Concat(values))
            {
                yield return $"{schema.Name} has {field}";
            }
        }
    }

    /// <summary>Each result file with its columns or bands in order, and the names of the scores and parameters.</summary>
    public static IEnumerable<string> Columns(Results results)
    {
        foreach (string name in results.Files.Where(name => !name.StartsWith("figures/", StringComparison.Ordinal)))
        {
            byte[] bytes = File.ReadAllBytes(results[name]);
            IEnumerable<string> columns = Path.GetExtension(name) switch
            {
                ".csv" => File.ReadLines(results[name]).Take(1),
                ".tif" => Regex.Matches(Encoding.Latin1.GetString(bytes), "role=\"description\">([^<]*)").Select(b => b.Groups[1].Value),
                ".geojson" => Names(JsonDocument.Parse(bytes).RootElement.GetProperty("features")[0].GetProperty("properties")),
                ".json" => Names(results.Record),
                _ => [],
            };
            yield return string.Join(',', [name, .. columns]);
            if (name is "scores.csv" or "parameters.csv")
            {
                foreach (Results.Row row in results.Rows(name))
                {
                    yield return $"{name} has {row.Text(name == "scores.csv" ? "name" : "parameter")}";
                }
            }
        }
    }

    private static string Beside(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private static IEnumerable<string> Names(JsonElement json) => json.EnumerateObject().Select(property => property.Name);

    private static IEnumerable<string> Forms(string path, Type type, Type[] enclosing)
    {
        if (type.IsArray)
        {
            return Forms(path + "[]", type.GetElementType(), enclosing);
        }

        if (type.IsGenericType)
        {
            return Forms(path + ".*", type.GenericTypeArguments[1], enclosing);
        }

        if (JobBinder.IsValue(type) || enclosing.Contains(type))
        {
            return [$"{path} {(JobBinder.IsValue(type) ? type.Name : "again")}"];
        }

        return JobKey
            .Of(type)
            .SelectMany(key =>
            {
                string own = path + (enclosing.Length == 0 ? "" : ".") + key.Name;
                string[] spellings = key.IsShorthand ? [own, path] : [own];
                object[] allowed = key.Property.GetCustomAttribute<AllowedValuesAttribute>()?.Values ?? [];
                return spellings
                    .SelectMany(spelling => Forms(spelling, key.Type, [.. enclosing, type]))
                    .Select(form => string.Join(',', [form, .. allowed]));
            });
    }
}
