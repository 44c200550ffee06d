using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Responses;

/// <summary>A <see cref="Transform"/> as it is stored and sent.</summary>
[MessagePackObject]
internal sealed record TransformData(
    [property: Key(0)] double Power,
    [property: Key(1)] double Shift,
    [property: Key(2)] double Divisor,
    [property: Key(3)] double Offset,
    [property: Key(4)] bool IsLinear,
    [property: Key(5)] bool IsLogit
)
{
    public static TransformData Of(Transform t) => new(t.Power, t.Shift, t.Divisor, t.Offset, t.IsLinear, t.IsLogit);

    public Transform ToTransform() => new(Power, Shift, Divisor, Offset, IsLinear) { IsLogit = IsLogit };
}
