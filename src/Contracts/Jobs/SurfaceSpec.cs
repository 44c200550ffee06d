using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A continuous map, interpolated from the results at scattered targets.</summary>
internal sealed record SurfaceSpec
{
    [Shorthand]
    [Positive]
    public double? Cell { get; init; }
}
