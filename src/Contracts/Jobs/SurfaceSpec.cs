using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A continuous map, interpolated from the results at scattered targets.</summary>
internal sealed record SurfaceSpec
{
    /// <summary>The side of its cells, in working units.</summary>
    [Shorthand]
    [Positive]
    public double? Cell { get; init; }
}
