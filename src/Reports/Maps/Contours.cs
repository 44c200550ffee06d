using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Reports.Maps;

/// <summary>Contours by marching squares, between the centres of a grid's cells.</summary>
internal static class Contours
{
    /// <param name="values">For each cell. A square with a NaN at a corner has no contour.</param>
    /// <returns>Segments, each of two sites.</returns>
    public static IEnumerable<Site[]> Of(Grid grid, double[] values, double[] levels)
    {
        List<Site> crossings = [];
        int[] corners = new int[4];
        for (int cell = 0; cell < grid.Count - grid.Columns; cell++)
        {
            corners[0] = cell;
            corners[1] = cell + 1;
            corners[2] = cell + 1 + grid.Columns;
            corners[3] = cell + grid.Columns;
            if (corners[1] % grid.Columns == 0 || double.IsNaN(values[cell] + values[corners[1]] + values[corners[2]] + values[corners[3]]))
            {
                continue;
            }

            foreach (double level in levels)
            {
                crossings.Clear();
                for (int side = 0; side < 4; side++)
                {
                    int from = corners[side];
                    int to = corners[(side + 1) % 4];
                    if (values[from] < level != values[to] < level)
                    {
                        double share = (level - values[from]) / (values[to] - values[from]);
                        Site start = grid.Centre(from);
                        Site end = grid.Centre(to);
                        crossings.Add(new(double.Lerp(start.X, end.X, share), double.Lerp(start.Y, end.Y, share)));
                    }
                }

                for (int i = 0; i < crossings.Count; i += 2)
                {
                    yield return [crossings[i], crossings[i + 1]];
                }
            }
        }
    }
}
