using System.Diagnostics;
using System.Text.Json;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Runs a job kind, times its stages, and ends by writing run.json.</summary>
internal sealed class RecordedAnalysis(JobInputs inputs, IJobKind kind) : IAnalysis
{
    private const int FormatVersion = 1;

    private readonly SortedSet<string> _unitSets = new(StringComparer.Ordinal);

    public IReadOnlyList<string> Description => kind.Description;

    public IReadOnlyList<string> Warnings => inputs.Warnings;

    public Cost Cost => kind.Cost;

    public IReadOnlyList<AssembledFile> Assembled { get; private set; } = [];

    public string? Headline { get; private set; }

    public void RanOn(string instructionSet) => _unitSets.Add(instructionSet);

    public IEnumerable<Stage> Run(string folder, IJobStorage storage)
    {
        var results = new ResultFolder(folder, storage);
        Assembled = results.Assembled;
        var times = new OrderedDictionary<string, double>();
        (DateTimeOffset started, long start) = (DateTimeOffset.UtcNow, Stopwatch.GetTimestamp());
        foreach (Stage stage in kind.Run(results).Concat(results.Checksums()))
        {
            long stageStart = Stopwatch.GetTimestamp();
            yield return stage;
            times[stage.Title] = times.GetValueOrDefault(stage.Title) + Stopwatch.GetElapsedTime(stageStart).TotalSeconds;
        }

        times["total"] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        Headline = results.Headline;
        if (_unitSets.Any(set => set != Simd.Description))
        {
            inputs.Warnings.Add(
                $"Units ran on {string.Join(" and on ", _unitSets)}, and the seed on {Simd.Description}. Another run may differ in its "
                    + "last digits, or in its random draws. For the same bytes, give all members one kind of processor."
            );
        }

        WriteRecord(results, started, times);
    }

    private void WriteRecord(ResultFolder results, DateTimeOffset started, OrderedDictionary<string, double> times)
    {
        Dictionary<string, string> hashes = results.Hashes();
        using FileStream file = File.Create(results.Claim(ResultNames.Record));
        using var json = new Utf8JsonWriter(file, JobWriter.Readable);
        void Property(string name, object value)
        {
            json.WritePropertyName(name);
            JobWriter.Write(json, value);
        }

        json.WriteStartObject();
        json.WriteNumber("format_version", FormatVersion);
        json.WriteString("program_version", Product.Version);
        json.WriteString("instruction_set", Simd.Description);
        Property("job", kind.Resolved);
        Property("inputs", inputs.Package.Hashes);
        Property("dropped", inputs.Dropped.ToArray());
        Property("warnings", inputs.Warnings.ToArray());
        Property("files", results.Files.ToArray());
        json.WriteString("started", started);
        Property("seconds", times.ToDictionary(time => time.Key, time => Math.Round(time.Value, 3)));
        Property("sha256", hashes);
        Property("unit_instruction_sets", _unitSets.ToArray());
        json.WriteString("headline", Headline);
        json.WriteEndObject();
    }
}
