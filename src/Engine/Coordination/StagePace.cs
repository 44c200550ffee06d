namespace ActorGeo.Engine.Coordination;

/// <summary>How long a stage's steps take on each worker, and so which are stragglers.</summary>
/// <param name="reputations">Carries what one stage learns to later stages and jobs, some of which have a single unit.</param>
internal sealed class StagePace(Reputations reputations)
{
    /// <summary>Units are cut to about one size, so a ratio of mean times beyond these two is the worker's doing.</summary>
    private const double SlowRatio = 2.5;
    private const double NormalRatio = 1.5;

    /// <summary>Times below this are mostly those of messages and of compiling.</summary>
    private const double NoiseSeconds = 0.1;

    /// <summary>A step is late after this many times the usual. A straggler then costs its stage a quarter of a step.</summary>
    private const double LateRatio = 1.25;

    /// <summary>When a step is late, before any of the stage has finished.</summary>
    private const double FirstPatience = 1;

    private readonly Dictionary<string, (double Seconds, int Steps)> _totals = [];

    public bool IsSlow(string worker) => reputations.IsSlow(worker);

    public void Finished(string worker, double seconds)
    {
        (double total, int steps) = _totals.GetValueOrDefault(worker);
        _totals[worker] = (total + seconds, steps + 1);
        double own = Mean(worker);
        double best = _totals.Keys.Where(other => other != worker).Select(Mean).DefaultIfEmpty(double.NaN).Min();
        if (own > SlowRatio * best + NoiseSeconds)
        {
            reputations.SetSlow(worker, true);
        }
        else if (own < NormalRatio * best)
        {
            reputations.SetSlow(worker, false);
        }
    }

    /// <summary>Notes that a copy of a worker's step, started later on another, finished first.</summary>
    public void Overtaken(string worker) => reputations.SetSlow(worker, true);

    /// <summary>Whether a step that has been with a worker so long is worth running a second time.</summary>
    public bool IsLate(string worker, double seconds) =>
        IsSlow(worker) || seconds > (_totals.Count == 0 ? FirstPatience : LateRatio * _totals.Keys.Min(Mean) + NoiseSeconds);

    private double Mean(string worker) => _totals[worker].Seconds / _totals[worker].Steps;
}
