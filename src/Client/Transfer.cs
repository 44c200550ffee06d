using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Counts bytes as they move, and reports them in megabytes as a stage of the job. Threads may share it.</summary>
/// <remarks>The stages' numbers lie before and after the job's own.</remarks>
internal sealed class Transfer
{
    /// <summary>Less than this is over before a line about it could be read.</summary>
    private const long LeastShown = 16 << 20;

    private readonly Lock _lock = new();
    private readonly Action<JobProgress>? _progressed;
    private JobProgress _shown;
    private long _done;

    private Transfer(int stage, string title, long total, long resumed, Action<JobProgress>? progressed)
    {
        _progressed = total >= LeastShown ? progressed : null;
        _done = resumed;
        _shown = new(stage, title, Megabytes(resumed), Megabytes(total), Megabytes(resumed));
        _progressed?.Invoke(_shown);
    }

    /// <remarks>A disk is some ten times as fast as a network, so it takes more to be worth showing.</remarks>
    public static Transfer Reading(long total, Action<JobProgress>? progressed) =>
        new(-2, "Reading, MB", total, 0, total >= 16 * LeastShown ? progressed : null);

    public static Transfer Uploading(long total, long resumed, Action<JobProgress>? progressed) =>
        new(-1, "Uploading, MB", total, resumed, progressed);

    public static Transfer Downloading(long total, long resumed, Action<JobProgress>? progressed) =>
        new(int.MaxValue, "Downloading, MB", total, resumed, progressed);

    public void Add(long bytes)
    {
        lock (_lock)
        {
            _done += bytes;
            if (Megabytes(_done) != _shown.Done)
            {
                _shown = _shown with { Done = Megabytes(_done) };
                _progressed?.Invoke(_shown);
            }
        }
    }

    private static int Megabytes(long bytes) => (int)(bytes >> 20);
}
