using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns;

/// <summary>The Dirichlet tessellation of a box: each event's tile is the part that is nearer to it than to any other.</summary>
/// <remarks>Tiles are cut one by one, so lattices and coincident events, which share a tile, need no special care.</remarks>
internal static class Dirichlet
{
    /// <summary>For each event, a convex ring.</summary>
    public static Site[][] Tiles(Site[] events, Box bounds)
    {
        var index = new EventIndex(events, bounds, 0);
        return [.. events.Select((_, i) => Tile(index, i, bounds))];
    }

    private static Site[] Tile(EventIndex index, int self, Box bounds)
    {
        Site own = index.Events[self];
        Site[] tile = bounds.Corners;
        double done = 0,
            radius = 2 * Math.Sqrt(bounds.Area / index.Events.Length);

        // An event cuts the tile only if it is within twice the distance of the furthest vertex.
        for (; done < 2 * tile.Max(own.DistanceTo); (done, radius) = (radius, 2 * radius))
        {
            Span<double> squares = index.Search(own, radius, self, numbers: true);
            for (int j = 0; j < squares.Length; j++)
            {
                Site other = index.Events[index[j]];
                tile =
                    squares[j] > done * done
                        ? Ring.Clip(tile, new((own.X + other.X) / 2, (own.Y + other.Y) / 2), new(other.X - own.X, other.Y - own.Y))
                        : tile;
            }
        }

        return tile;
    }
}
