using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Kriging;

/// <param name="Values">One for each row; NaN where this response was not observed.</param>
/// <param name="Design">The columns of the unknown trend, each of a size near 1; none when the mean is known.</param>
/// <param name="Mean">The known mean, or any level near the values when the trend has an intercept.</param>
internal sealed record ObservedResponse(double[] Values, double[][] Design, double Mean)
{
    /// <summary>Other draws of the values, which the realisations of a batch honour in turn; null if the values are known.</summary>
    public double[][]? Alternatives { get; init; }

    /// <summary>The rows that have a value.</summary>
    public int[] Rows() => [.. Enumerable.Range(0, Values.Length).Where(row => !double.IsNaN(Values[row]))];

    public ObservedResponse Subset(int[] rows) => new(Values.At(rows), [.. Design.Select(column => column.At(rows))], Mean);

    /// <summary>What ordinary least squares leaves of each value.</summary>
    public double[] Residuals()
    {
        int[] rows = Rows();
        ObservedResponse observed = Subset(rows);
        double[] rest = new OrthonormalBasis(observed.Design).Residual([.. observed.Values.Select(value => value - Mean)]);
        double[] residuals = [.. Values];
        for (int i = 0; i < rows.Length; i++)
        {
            residuals[rows[i]] = rest[i];
        }

        return residuals;
    }
}

/// <summary>Rows of data. The responses of one row share their white noise; two rows at one site do not.</summary>
internal sealed record Observations(Site[] Sites, ObservedResponse[] Responses)
{
    public Observations Subset(int[] rows) => new(Sites.At(rows), [.. Responses.Select(response => response.Subset(rows))]);

    /// <summary>Some rows, as places at which to predict those observations.</summary>
    public KrigingTargets AsTargets(int[] rows) =>
        new(Sites.At(rows), [.. Responses.Select(response => response.Subset(rows).Design)], Quantity.Observation);
}

internal static class Picking
{
    public static T[] At<T>(this T[] items, int[] indices)
    {
        var picked = new T[indices.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            picked[i] = items[indices[i]];
        }

        return picked;
    }
}
