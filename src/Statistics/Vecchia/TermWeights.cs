namespace ActorGeo.Statistics.Vecchia;

/// <summary>Which terms of Vecchia's likelihood count, and how much. The weights add up to the number of observations.</summary>
/// <param name="Values">For each place in the max-min order; 0 for a term that is left out.</param>
internal sealed record TermWeights(double[] Values)
{
    /// <summary>A sample takes the first terms whole, as they alone tell of long ranges.</summary>
    private const int Head = 1000;

    public const int SampleTerms = 8000;

    /// <summary>By chance alone, a parameter gains this many times what it would if every term counted once.</summary>
    public double Inflation => Values.Sum(weight => weight * weight) / Values.Length;

    public static TermWeights Equal(int count) => new([.. Enumerable.Repeat(1.0, count)]);

    /// <summary>Weights that give long distances a say.</summary>
    /// <remarks>
    /// Each halving of the spacing brings four times the terms, so the plain likelihood of dense data hears only neighbouring pairs. No
    /// model is quite true, and one fitted to those pairs can be far off across a gap. Every term's score has mean zero, so any fixed
    /// weights still find a true model. The power is that which filled real gaps best; from ½ to 1 it matters little.
    /// </remarks>
    public static TermWeights Balanced(int count) =>
        Normalised([.. Enumerable.Range(0, count).Select(place => Math.Pow(Math.Max(place, 250), -0.75))]);

    /// <summary>About <see cref="SampleTerms"/> of the terms, taken in proportion to their weights, to stand for all.</summary>
    /// <param name="walk">The places, in an order that keeps neighbours together; the sample is even along it.</param>
    public TermWeights Sample(int[] walk)
    {
        if (Values.Length <= SampleTerms)
        {
            return this;
        }

        (double rate, double due) = ((SampleTerms - Head) / Values.Skip(Head).Sum(), 0.5);
        double[] sample = new double[Values.Length];
        foreach (int place in walk)
        {
            double chance = place < Head ? 1 : Math.Min(1, rate * Values[place]);
            if (chance == 1 || (due += chance) >= 1)
            {
                (sample[place], due) = (Values[place] / chance, due % 1);
            }
        }

        return Normalised(sample);
    }

    private static TermWeights Normalised(double[] weights)
    {
        double mean = weights.Average();
        return new(Array.ConvertAll(weights, weight => weight / mean));
    }
}
