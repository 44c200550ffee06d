using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ActorGeo.Engine;

/// <summary>The engine's traces and metrics. docs/operations.md lists them.</summary>
internal static class Telemetry
{
    public const string Name = "ActorGeo";

    private static readonly Meter Meter = new(Name);

    public static ActivitySource Source { get; } = new(Name);

    public static UpDownCounter<long> PendingUnits { get; } =
        Meter.CreateUpDownCounter<long>("actorgeo.units.pending", "{unit}", "Units of the current stages that are not yet complete.");

    public static Histogram<double> UnitTime { get; } = Durations("actorgeo.unit.duration", "The time of a unit's step on its worker.");

    public static Histogram<double> StepTime { get; } = Durations("actorgeo.node.step.duration", "The time of a step on this node.");

    public static Counter<long> Copies { get; } =
        Meter.CreateCounter<long>("actorgeo.unit.copies", "{step}", "Late steps that were started on a second worker.");

    public static Counter<long> Retries { get; } =
        Meter.CreateCounter<long>("actorgeo.unit.retries", "{step}", "Steps that failed, or whose worker was lost.");

    public static Counter<long> Unreachable { get; } =
        Meter.CreateCounter<long>("actorgeo.members.unreachable", "{member}", "Times that a member was marked unreachable.");

    /// <summary>A span under the given W3C context, whatever the current thread was doing. Null when nothing listens.</summary>
    public static Activity? StartSpan(string name, string? parent)
    {
        Activity.Current = null;
        Activity? span = Source.StartActivity(name, ActivityKind.Internal, parent);
        Activity.Current = null;
        return span;
    }

    private static Histogram<double> Durations(string name, string description) =>
        Meter.CreateHistogram<double>(
            name,
            "s",
            description,
            advice: new() { HistogramBucketBoundaries = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100] }
        );
}
