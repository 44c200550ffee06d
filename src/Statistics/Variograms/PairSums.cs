using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>For each class of lags, from 1: the number of pairs, and the sums of their distances, contrasts and products.</summary>
internal sealed record PairSums(double[] Values)
{
    public const int Fields = 4;

    public int Classes => Values.Length / Fields;

    public Totals this[int number] =>
        new(
            Values[(number - 1) * Fields],
            Values[(number - 1) * Fields + 1],
            Values[(number - 1) * Fields + 2],
            Values[(number - 1) * Fields + 3]
        );

    public PairSums WithoutFirst() => new(Values[Fields..]);

    public void Add(PairSums other) => Vectors.AddScaled(Values, 1, other.Values);

    /// <param name="Contrast">The sum of (u − u′)(v − v′), or for the robust estimator of |u − u′|^½.</param>
    /// <param name="Product">The sum of uv′ + u′v.</param>
    internal readonly record struct Totals(double Pairs, double Distance, double Contrast, double Product)
    {
        public Totals Plus(Totals other, double weight = 1) =>
            new(
                Pairs + weight * other.Pairs,
                Distance + weight * other.Distance,
                Contrast + weight * other.Contrast,
                Product + weight * other.Product
            );
    }
}
