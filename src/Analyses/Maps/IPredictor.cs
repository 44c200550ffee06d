using ActorGeo.Analyses.Targets;

namespace ActorGeo.Analyses.Maps;

/// <summary>What a job kind adds to the map pipeline: the values at some targets. Threads call it at once.</summary>
internal interface IPredictor
{
    /// <param name="rows">All NaN at first. A row that stays so has no result.</param>
    void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation);
}

/// <summary>A row of numbers for each of some targets.</summary>
internal sealed record Rows(double[] Values, int Count, int Width)
{
    /// <summary>Figures of the computation itself, such as a jitter. The greatest of each over the whole map is kept.</summary>
    public Dictionary<string, double> Notes { get; } = [];

    public Span<double> this[int target] => Values.AsSpan(target * Width, Width);

    public bool HasResult(int target)
    {
        foreach (double value in this[target])
        {
            if (!double.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }
}
