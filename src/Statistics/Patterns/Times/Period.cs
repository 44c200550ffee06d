namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>The span of time in which events were recorded, its ends included.</summary>
internal readonly record struct Period(double From, double To)
{
    public double Length => To - From;

    /// <summary>Two times that differ by less than this differ by rounding alone.</summary>
    public double Slack => 1e-13 * Math.Max(Math.Abs(From), Math.Abs(To));

    public bool Holds(double time) => Clearance(time) >= -Slack;

    /// <summary>The time to the nearer end.</summary>
    public double Clearance(double time) => Math.Min(time - From, To - time);
}
