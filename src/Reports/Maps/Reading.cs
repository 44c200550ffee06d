namespace ActorGeo.Reports.Maps;

/// <summary>One line of what a page tells of the place under the pointer.</summary>
/// <param name="Values">For each target that the map's image shows; NaN for none. Readings that share an array share its bytes.</param>
internal sealed record Reading(string Label, double[] Values)
{
    public bool IsProbability { get; init; }

    /// <summary>If the values are numbers of texts, from 0: those texts.</summary>
    public IReadOnlyList<string>? Texts { get; init; }

    /// <summary>The ends of each value's 95% interval.</summary>
    public (double[] Low, double[] High)? Interval { get; init; }
}
