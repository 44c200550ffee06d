namespace ActorGeo.Statistics.Vecchia;

/// <summary>Which terms of Vecchia's likelihood count, and how much. The weights add up to the number of observations.</summary>
/// <param name="Values">For each place in the max-min order; 0 for a term that is left out.</param>
internal sealed record TermWeights(double[] Values)
{
    /// <summary>About this many terms stand for all while models are compared, so that the comparison's cost has a bound.</summary>
    public const int SampleTerms = 8000;

    /// <summary>A sample takes this many of the first terms whole, as they alone tell of long ranges.</summary>
    private const int LeadingTerms = 1000;

    /// <summary>This many of the first terms share one balanced weight, so that a handful of them cannot decide the fit.</summary>
    private const int EqualTerms = 250;

    /// <summary>The power that filled real gaps best. From ½ to 1 it matters little.</summary>
    private const double BalancingPower = 0.75;

    /// <summary>Σw² / n. By chance alone, a parameter gains this many times what it would if every term counted once.</summary>
    public double Inflation => Values.Sum(weight => weight * weight) / Values.Length;

    public static TermWeights Equal(int count) => new([.. Enumerable.Repeat(1.0, count)]);

    /// <summary>Weights that fall with the place in the order, so that long distances count for more.</summary>
    /// <remarks>
    /// Each halving of the spacing brings four times the terms, so with dense data the likelihood is dominated by the shortest distances.
    /// No model is quite true, and one fitted to those distances can be far off across a gap. Every term's score has mean zero, so any
    /// fixed weights still find a true model.
    /// </remarks>
    public static TermWeights Balanced(int count) =>
        Normalised([.. Enumerable.Range(0, count).Select(place => Math.Pow(Math.Max(place, EqualTerms), -BalancingPower))]);

    /// <summary>A systematic sample of about <see cref="SampleTerms"/> terms, with probability proportional to weight.</summary>
    /// <remarks>Each weight is divided by its term's inclusion probability, as in the Horvitz-Thompson estimator.</remarks>
    /// <param name="walk">The places, in an order that keeps neighbours together; the sample is even along it.</param>
    public TermWeights Sample(int[] walk)
    {
        if (Values.Length <= SampleTerms)
        {
            return this;
        }

        double rate = (SampleTerms - LeadingTerms) / Values.Skip(LeadingTerms).Sum();
        double[] sample = new double[Values.Length];

        // A term is taken whenever the running sum of the probabilities reaches 1.
        double running = 0.5;
        foreach (int place in walk)
        {
            double probability = place < LeadingTerms ? 1 : Math.Min(1, rate * Values[place]);
            if (probability == 1)
            {
                sample[place] = Values[place];
                continue;
            }

            running += probability;
            if (running >= 1)
            {
                sample[place] = Values[place] / probability;
                running -= 1;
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
