using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>One side of a class bound.</summary>
/// <param name="Bound">The number of the break, which is also that of the last class below it.</param>
internal readonly record struct BoundSide(int Response, int Bound, bool IsAbove)
{
    /// <summary>The first and last class on the other side.</summary>
    public (int First, int Last) OtherClasses => IsAbove ? (0, Bound) : (Bound + 1, byte.MaxValue);
}

/// <summary>The class bounds of a map's responses, and each target's doubt of lying on either side.</summary>
internal static class ClassBounds
{
    /// <summary>Bound after bound, the side below first.</summary>
    public static BoundSide[] Sides(SurfaceShape shape) =>
        [
            .. shape.Classes.SelectMany(
                (classes, j) =>
                    Enumerable.Range(0, Math.Max(0, classes - 1)).SelectMany(
                        IEnumerable<BoundSide> (bound) => [new(j, bound, false), new(j, bound, true)]
                    )
            ),
        ];

    /// <summary>For each row, the chance of the other side; NaN where it has no result.</summary>
    /// <remarks>
    /// It is a sum of that side's own probabilities, and so keeps its digits when small. Sampled ones would be zero too often to put the
    /// targets in order, so a normal distribution then stands in for them. Any order gives a region its stated confidence.
    /// </remarks>
    public static float[] Doubts(KeptSummaries summaries, Rows rows, BoundSide side)
    {
        var row = new SurfaceRow(summaries.Shape);
        float[] doubts = new float[rows.Count];
        if (summaries.AreSampled)
        {
            double threshold = new Summariser(summaries.Questions[side.Response]).Thresholds[side.Bound];
            int mean = summaries.PlaceOf(row.ColumnOf(side.Response, Statistic.ModelMean));
            int sd = summaries.PlaceOf(row.ColumnOf(side.Response, Statistic.ModelSd));
            double sign = side.IsAbove ? -1 : 1;
            for (int target = 0; target < doubts.Length; target++)
            {
                var normal = new NormalPredictive(sign * rows[target][mean], rows[target][sd]);
                doubts[target] = double.IsNaN(normal.Mean) ? float.NaN : (float)normal.AtLeast(sign * threshold);
            }

            return doubts;
        }

        Columns classes = row.Classes[side.Response];
        int first = summaries.PlaceOf(classes[side.OtherClasses.First]);
        int count = Math.Min(side.OtherClasses.Last, classes.Count - 1) - side.OtherClasses.First + 1;
        for (int target = 0; target < doubts.Length; target++)
        {
            double sum = 0;
            foreach (double probability in rows[target].Slice(first, count))
            {
                sum += probability;
            }

            doubts[target] = (float)sum;
        }

        return doubts;
    }
}
