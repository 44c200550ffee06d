using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Patterns;

/// <summary>Events, grouped by type. A pattern without marks has one type.</summary>
/// <param name="Target">The type that cross-type functions look towards, from the first.</param>
internal sealed record Pattern(IReadOnlyList<Site[]> Types, int Target = 0)
{
    public Pattern(Site[] events)
        : this([events]) { }

    public int Count => Types.Sum(type => type.Length);

    public Site[] All => Types is [var only] ? only : [.. Types.SelectMany(type => type)];

    public Site[] From => Types[0];

    public Site[] To => Types[Target];

    public Pattern Map(Func<Site[], Site[]> change) => this with { Types = [.. Types.Select(change)] };
}
