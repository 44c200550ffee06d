using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>The nearest sites, up to a count, that lie at most a radius away. Of equally distant ones, the lower number wins.</summary>
/// <param name="IsVecchia">Whether kriging is to approximate the global answer from sets of this count, and not to be local.</param>
/// <param name="Adapts">Whether that kriging follows the local variance and direction of the data.</param>
internal readonly record struct Neighbourhood(
    int Count,
    double Radius = double.PositiveInfinity,
    bool IsVecchia = false,
    bool Adapts = false
);

/// <summary>One thread's searches of a tree. They are fastest when each place is near the one before.</summary>
/// <remarks>Candidates are gathered without being ranked. The last answer bounds the next, so there are seldom many too many.</remarks>
internal sealed class NeighbourSearch
{
    private readonly NeighbourTree _tree;
    private readonly int _wanted;
    private readonly double _squaredRadius;
    private readonly double[] _squares;
    private readonly int[] _found;
    private readonly int[] _pending = new int[64];
    private int _count;

    public NeighbourSearch(NeighbourTree tree, Neighbourhood neighbourhood)
    {
        _tree = tree;
        _wanted = Math.Clamp(tree.Sites.Length, 1, neighbourhood.Count);

        // Candidates are pruned when there are twice too many, and one more leaf may come before that.
        int capacity = 2 * _wanted + tree.Nodes.First(node => node.Second == 0).End + 1;
        _squares = new double[capacity];
        _found = new int[capacity];

        // The greatest square whose rounded root is within the radius.
        _squaredRadius = Math.Min(neighbourhood.Radius * neighbourhood.Radius, double.MaxValue);
        while (_squaredRadius < double.MaxValue && Math.Sqrt(Math.BitIncrement(_squaredRadius)) <= neighbourhood.Radius)
        {
            _squaredRadius = Math.BitIncrement(_squaredRadius);
        }
    }

    /// <summary>For each of several sites, the distance to the furthest of its nearest few others.</summary>
    public static double[] Spacings(Site[] sites, int count)
    {
        var tree = new NeighbourTree(sites);
        var search = new NeighbourSearch(tree, new(count));
        double[] spacings = new double[sites.Length];
        foreach (int i in tree.Order)
        {
            foreach (int other in search.Around(sites[i], except: i))
            {
                spacings[i] = Math.Max(spacings[i], sites[i].DistanceTo(sites[other]));
            }
        }

        return spacings;
    }

    /// <summary>The neighbours' numbers, in no special order. The next search overwrites them.</summary>
    /// <param name="before">Only sites with a lower number count.</param>
    /// <param name="except">A site that does not count.</param>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Around(Site place, int before = int.MaxValue, int except = -1)
    {
        NeighbourTree.Node[] nodes = _tree.Nodes;
        Site[] sites = _tree.Arranged;
        int[] order = _tree.Order;
        double[] squares = _squares;
        int[] found = _found;
        int[] pending = _pending;
        double bound = FirstBound(place, before, except);
        int count = 0;
        int depth = 1;
        pending[0] = 0;
        while (depth > 0)
        {
            depth--;
            int at = pending[depth];
            ref readonly NeighbourTree.Node node = ref nodes[at];
            if (_tree.SquaredSeparation(at, place) > bound || node.Least >= before)
            {
                continue;
            }

            if (node.Second > 0)
            {
                // The nearer child goes on top, since what it holds may rule the other out.
                int swap = _tree.SquaredSeparation(at + 1, place) > _tree.SquaredSeparation(node.Second, place) ? 1 : 0;
                pending[depth + swap] = node.Second;
                pending[depth + 1 - swap] = at + 1;
                depth += 2;
                continue;
            }

            for (int i = node.Start; i < node.End; i++)
            {
                // Every site is written, and kept only if the count moves on, so that there is no branch to mispredict.
                double square = _tree.SquaredSeparation(sites[i], place);
                int index = order[i];
                squares[count] = square;
                found[count] = index;
                count += (square <= bound ? 1 : 0) & (index < before ? 1 : 0) & (index != except ? 1 : 0);
            }

            if (count >= 2 * _wanted)
            {
                Selection.Partition(squares.AsSpan(0, count), found.AsSpan(0, count), _wanted - 1);
                count = _wanted;
                bound = squares[_wanted - 1];
            }
        }

        if (count > _wanted)
        {
            Selection.Partition(squares.AsSpan(0, count), found.AsSpan(0, count), _wanted);
        }

        _count = Math.Min(count, _wanted);
        return found.AsSpan(0, _count);
    }

    /// <summary>A full last answer that still counts bounds the squared distance of this one.</summary>
    [MethodImpl(Simd.Inline)]
    private double FirstBound(Site place, int before, int except)
    {
        double bound = _count < _wanted ? double.MaxValue : 0;
        foreach (int index in _found.AsSpan(0, _count))
        {
            bound = double.MaxNative(
                bound,
                index < before && index != except ? _tree.SquaredSeparation(_tree.Sites[index], place) : double.MaxValue
            );
        }

        return Math.Min(bound, _squaredRadius);
    }
}
