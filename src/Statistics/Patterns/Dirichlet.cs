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
        double searched = 0;

        // Twice the mean spacing finds most of the events that cut the tile at the first try.
        double radius = 2 * Math.Sqrt(bounds.Area / index.Events.Length);

        // An event cuts the tile only if it is within twice the distance of the furthest vertex.
        while (searched < 2 * tile.Max(own.DistanceTo))
        {
            Span<double> squares = index.Search(own, radius, self, numbers: true);
            for (int j = 0; j < squares.Length; j++)
            {
                if (squares[j] > searched * searched)
                {
                    Site other = index.Events[index[j]];
                    var midpoint = new Site((own.X + other.X) / 2, (own.Y + other.Y) / 2);
                    tile = Ring.Clip(tile, midpoint, normal: new(other.X - own.X, other.Y - own.Y));
                }
            }

            searched = radius;
            radius *= 2;
        }

        return tile;
    }
}
