using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>
/// The observations from which a place is predicted: its nearest, and the nearest of the first quarter, sixteenth and so on of the
/// max-min order. In a gap the nearest lie all on one side; the sparser ones surround it. Threads may share it.
/// </summary>
internal sealed class Surroundings
{
    /// <summary>Each level has this many times fewer sites than the one before, and so twice its spacing.</summary>
    private const int Thinning = 4;

    /// <summary>The row at each place of the max-min order.</summary>
    private readonly int[] _order;

    /// <summary>The place of each row in that order.</summary>
    private readonly int[] _places;
    private readonly Metric _metric;
    private readonly (NeighbourTree Tree, int Count)[] _levels;

    /// <param name="order">The sites' max-min order.</param>
    /// <param name="metric">The metric in which nearness is judged.</param>
    /// <param name="speed">As a <see cref="NeighbourTree"/> takes it.</param>
    public Surroundings(Site[] sites, int[] order, int neighbours, Metric metric, double? speed = null)
    {
        _order = order;
        _metric = metric;
        _places = new int[order.Length];
        Site[] ordered = Array.ConvertAll(sites.At(order), metric.Apply);
        double pace = TimeScales.Vary(sites) ? speed ?? TimeScales.Of(sites).Speed : 0;
        NeighbourTree TreeOf(int count) => new(ordered[..count], speed: pace);
        _levels = [.. Levels(sites.Length, neighbours).Select(level => (TreeOf(level.Sites), level.Count))];
        foreach ((int place, int row) in order.Index())
        {
            _places[row] = place;
        }
    }

    /// <summary>The rows of a place's observations. The next call overwrites them.</summary>
    /// <param name="except">A row that does not count, or −1.</param>
    public delegate ReadOnlySpan<int> Search(Site place, int except);

    /// <summary>The most observations that a place can have.</summary>
    public int Most => _levels.Sum(level => level.Count);

    /// <summary>For each level, how many sites it has, and how many of them a place takes.</summary>
    public static IEnumerable<(int Sites, int Count)> Levels(int observations, int neighbours)
    {
        yield return (observations, neighbours);
        for (int sites = observations / Thinning; sites >= neighbours; sites /= Thinning)
        {
            yield return (sites, (neighbours + 1) / 2);
        }
    }

    /// <summary>Makes a search that one thread may use.</summary>
    public Search NewSearch()
    {
        NeighbourSearch[] searches = [.. _levels.Select(level => new NeighbourSearch(level.Tree, new(level.Count)))];
        int[] chosen = new int[Most];

        // Several levels may find one site. It is marked with the number of the call that took it, so no call need clear the marks.
        int[] takenBy = new int[_order.Length];
        int calls = 0;

        [MethodImpl(Simd.Hot)]
        ReadOnlySpan<int> Around(Site place, int except)
        {
            calls++;
            int call = calls;
            int count = 0;
            Site mapped = _metric.Apply(place);
            foreach (NeighbourSearch search in searches)
            {
                foreach (int neighbour in search.Around(mapped, except: except < 0 ? -1 : _places[except]))
                {
                    chosen[count] = _order[neighbour];
                    count += takenBy[neighbour] == call ? 0 : 1;
                    takenBy[neighbour] = call;
                }
            }

            return chosen.AsSpan(0, count);
        }

        return Around;
    }
}
