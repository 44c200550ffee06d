using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Maps;

/// <summary>Totals over some of a finished map's targets.</summary>
internal class MapTotals(MapSchema schema)
{
    public MapDigest Digest { get; } = MapDigest.Empty(schema);

    /// <summary>The targets that have a result.</summary>
    public int Count => Digest.Count;

    protected MapSchema Schema => schema;

    public Interval Range(int column) => new(Digest.Least[column], Digest.Greatest[column]);

    public int CountOf(Tally tally) => Digest.Tallies[schema.Tallies.IndexOf(tally)];
}
