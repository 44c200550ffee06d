namespace ActorGeo.Statistics.Predictive;

/// <summary>A predictive cut into classes at rising thresholds. A class holds its lower bound.</summary>
internal sealed class ClassProbabilities
{
    /// <summary>The predictive is taken to lie wholly on one side of a threshold that leaves less than this on the other.</summary>
    private const double Negligible = 1e-10;

    private readonly NormalMixture _mixture;
    private readonly double[] _thresholds;

    /// <summary>P(Y &lt; t), from t = −∞ through each threshold to +∞.</summary>
    private readonly double[] _cumulative;

    public ClassProbabilities(NormalMixture mixture, double[] thresholds)
    {
        (_mixture, _thresholds, _cumulative) = (mixture, thresholds, new double[thresholds.Length + 2]);
        _cumulative[^1] = 1;

        // Outwards from the mean, until nothing is left.
        int middle = thresholds.Count(threshold => threshold <= mixture.Mean);
        for (int t = middle; t >= 1 && (t == middle || _cumulative[t + 1] > 0); t--)
        {
            _cumulative[t] = Snap(mixture.Below(thresholds[t - 1]));
        }

        for (int t = middle + 1; t <= thresholds.Length; t++)
        {
            _cumulative[t] = _cumulative[t - 1] < 1 ? Math.Max(_cumulative[t - 1], Snap(mixture.Below(thresholds[t - 1]))) : 1;
        }
    }

    public int Count => _thresholds.Length + 1;

    public double this[int index] => Math.Max(0, _cumulative[index + 1] - _cumulative[index]);

    /// <summary>The probability of each pair of classes, row by row with <paramref name="first"/>'s classes as the rows.</summary>
    /// <param name="covariances">Of the two responses in each component, padded as the mixtures are; empty if one rises with the other exactly.</param>
    public static double[] Pairs(ClassProbabilities first, ClassProbabilities second, ReadOnlySpan<double> covariances)
    {
        // Where either margin is 0 or 1, the joint distribution function is the lesser margin.
        double[,] joint = new double[first.Count + 1, second.Count + 1];
        for (int a = 0; a <= first.Count; a++)
        {
            for (int b = 0; b <= second.Count; b++)
            {
                joint[a, b] = Math.Min(first._cumulative[a], second._cumulative[b]);
            }
        }

        int[] rows = covariances.IsEmpty ? [] : first.Uncertain(),
            columns = second.Uncertain();
        double[] inner =
            rows.Length == 0
                ? []
                : BivariateNormal.MixtureCdf(first._mixture, first.At(rows), second._mixture, second.At(columns), covariances);
        for (int i = 0; i < inner.Length; i++)
        {
            joint[rows[i / columns.Length], columns[i % columns.Length]] = inner[i];
        }

        double[] pairs = new double[first.Count * second.Count];
        for (int i = 0; i < pairs.Length; i++)
        {
            (int a, int b) = Math.DivRem(i, second.Count);
            double mass = joint[a + 1, b + 1] - joint[a, b + 1] - joint[a + 1, b] + joint[a, b];
            pairs[i] = Snap(Math.Min(mass, Math.Min(first[a], second[b])));
        }

        return pairs;
    }

    public double[] ToArray() => [.. Enumerable.Range(0, Count).Select(index => this[index])];

    private static double Snap(double p) =>
        p < Negligible ? 0
        : p > 1 - Negligible ? 1
        : p;

    private int[] Uncertain() => [.. Enumerable.Range(1, _thresholds.Length).Where(t => _cumulative[t] is > 0 and < 1)];

    private double[] At(int[] indices) => [.. indices.Select(t => _mixture.JustBelow(_thresholds[t - 1]))];
}
