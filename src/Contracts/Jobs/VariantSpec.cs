using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>Keys that replace the job's own. One whose value is null is left to its default.</summary>
internal sealed class VariantSpec(IReadOnlyList<JobNode.Entry> entries)
{
    public IReadOnlyList<JobNode.Entry> Entries => entries;

    /// <summary>The keys that turn one job into another.</summary>
    public static VariantSpec Between(JobSpec from, JobSpec to)
    {
        static string Text(JobKey key, JobSpec job) => key.Property.GetValue(job) is { } value ? JobWriter.ToJson(value) : "null";
        IEnumerable<JobKey> changed = JobKey.Of(to.GetType()).Where(key => key.OfModel is not null && Text(key, from) != Text(key, to));
        return new([.. changed.Select(key => new JobNode.Entry(key.Name, 1, JobNode.Parse(Text(key, to))))]);
    }

    /// <summary>A job's keys, with these in the place of its own.</summary>
    public JobNode.Mapping Apply(JobNode.Mapping job) =>
        job with
        {
            Entries =
            [
                .. job.Entries.Where(own => own.Key != "variants" && !entries.Any(entry => entry.Key == own.Key)),
                .. entries.Where(entry => entry.Node is not JobNode.Value { Text: null }),
            ],
        };
}
