using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>
/// Vecchia's (1988) approximation of one response: in max-min order, each value depends only on its nearest earlier ones.
/// </summary>
/// <remarks>p(y) ≈ Π p(yᵢ | the nearest earlier values). Each factor is a term, and those earlier values are its set.</remarks>
internal sealed class ConditioningSets
{
    public const int UsualNeighbours = 30;

    /// <summary>Bounds the memory of a block, which holds its own copy of the rows that it needs.</summary>
    private const int BlockTerms = 4096;

    private readonly NeighbourTree _tree;
    private readonly int _neighbours;

    /// <param name="observations">The observations of one response, with a value in every row.</param>
    /// <param name="order">In place of the max-min one.</param>
    public ConditioningSets(Observations observations, int neighbours, int[]? order = null)
    {
        Order = order ?? MaxMinOrder.Of(observations.Sites);
        Data = observations.Subset(Order);
        _tree = new NeighbourTree(Data.Sites);
        _neighbours = neighbours;
    }

    /// <summary>The rows of the observations, in their new order.</summary>
    public int[] Order { get; }

    /// <summary>The observations, in their new order.</summary>
    public Observations Data { get; }

    /// <summary>The terms, so arranged that neighbours stay together.</summary>
    public int[] Walk => _tree.Order;

    /// <summary>Every term once, in compact regions.</summary>
    public IEnumerable<TermBlock> Blocks() => Blocks(TermWeights.Equal(Order.Length), BlockTerms);

    /// <summary>The terms that have a weight, in compact regions.</summary>
    /// <param name="size">The most terms in a block.</param>
    public IEnumerable<TermBlock> Blocks(TermWeights weights, int size)
    {
        var search = new NeighbourSearch(_tree, new(_neighbours));
        int[] SetOf(int row) => search.Around(Data.Sites[row], before: row).ToArray();
        return Walk.Where(row => weights.Values[row] > 0)
            .Chunk(size)
            .Select(rows => TermBlock.Cut(Data, rows, SetOf) with { Weights = weights.Values.At(rows) });
    }
}
