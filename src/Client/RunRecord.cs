using System.Text.Json;

namespace ActorGeo.Client;

/// <summary>What a run.json says of files, and its headline.</summary>
/// <param name="Files">Each result's SHA-256, by its name. Release 0.1.0 recorded none, and run.json cannot hold its own.</param>
/// <param name="Inputs">The SHA-256 of each file that the job read.</param>
internal sealed record RunRecord(IReadOnlyDictionary<string, string?> Files, IReadOnlySet<string> Inputs, DateTime Written)
{
    public string? Headline { get; init; }

    /// <summary>Null unless the file is there, and is ActorGeo's. Other programs write a run.json too.</summary>
    public static RunRecord? Read(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            using JsonDocument json = JsonDocument.Parse(file);
            JsonElement root = json.RootElement;
            bool isOurs =
                root.GetProperty("format_version").GetInt32() >= 1
                && root.GetProperty("program_version").ValueKind == JsonValueKind.String
                && root.GetProperty("instruction_set").ValueKind == JsonValueKind.String
                && root.GetProperty("job").GetProperty("kind").ValueKind == JsonValueKind.String
                && root.GetProperty("dropped").ValueKind == JsonValueKind.Array;
            string? Hash(string name) =>
                root.TryGetProperty("sha256", out JsonElement hashes) && hashes.TryGetProperty(name, out JsonElement hash)
                    ? hash.GetString()
                    : null;
            return isOurs
                ? new RunRecord(
                    root.GetProperty("files").EnumerateArray().Select(name => name.GetString()!).ToDictionary(name => name, Hash),
                    root.GetProperty("inputs").EnumerateObject().Select(input => input.Value.GetString()!).ToHashSet(),
                    File.GetLastWriteTimeUtc(path)
                )
                {
                    Headline = root.TryGetProperty("headline", out JsonElement headline) ? headline.GetString() : null,
                }
                : null;
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or JsonException or FormatException or ArgumentException
                || fault is KeyNotFoundException or InvalidOperationException
            )
        {
            return null;
        }
    }
}
