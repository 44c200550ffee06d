namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>
/// How many replicates a study has, and roughly how long one takes. The rates are fixed, so its units depend on the job alone.
/// </summary>
internal readonly record struct Load(int Count, double Seconds)
{
    /// <summary>Long enough that sending and storing a unit, which takes a millisecond or two, hardly counts.</summary>
    private const double BatchSeconds = 0.1;

    /// <summary>Gives a stage of 20 seconds its 32 units even if the pairs take 2.5 times as long as was estimated.</summary>
    private const double PartSeconds = 0.25;

    /// <summary>As many as keep a small cluster busy.</summary>
    private const int FewestUnits = 32;

    /// <summary>As many as keep a large cluster busy. Pairs are not cut for the sake of more.</summary>
    private const int EnoughUnits = 256;

    /// <summary>Each part may have to prepare its pattern again. With pairs this many times as dear, a fifth is wasted.</summary>
    private const double PairsPerPreparation = 4;

    /// <summary>The part of <see cref="Seconds"/> that goes to sums over pairs, and so can be cut.</summary>
    public double PairSeconds { get; init; }

    /// <summary>How many times more pairs the observed pattern has than a uniform one, for which the other times are given.</summary>
    public double Crowding { get; init; } = 1;

    public double Total => Count * Seconds + (Crowding - 1) * PairSeconds;

    /// <summary>It does not depend on the number of simulations, so neither does the rounding of the observed curve.</summary>
    private int ObservedParts => (int)Math.Clamp(Math.Ceiling(Crowding * PairSeconds / PartSeconds), 1, EnoughUnits);

    private int SimulatedParts
    {
        get
        {
            double preparation = Seconds - PairSeconds;
            if (PairSeconds <= preparation)
            {
                return 1;
            }

            double simulations = Math.Max(1, Count - 1);
            double wanted = Math.Min(Math.Ceiling(PairSeconds / PartSeconds), Math.Ceiling(EnoughUnits / simulations));
            double economical = Math.Floor(PairSeconds / (PairsPerPreparation * preparation));
            double needed = Math.Ceiling(FewestUnits / simulations);
            return (int)Math.Max(1, Math.Min(wanted, Math.Max(economical, needed)));
        }
    }

    /// <summary>Cuts the study into units, in the order of its replicates.</summary>
    public IEnumerable<Batch> Batches(int study)
    {
        int cut =
            SimulatedParts > 1 ? Count
            : ObservedParts > 1 ? 1
            : 0;
        for (int replicate = 0; replicate < cut; replicate++)
        {
            int parts = replicate == 0 ? ObservedParts : SimulatedParts;
            for (int part = 0; part < parts; part++)
            {
                yield return new(study, replicate, 1, part, parts);
            }
        }

        long whole = Count - cut;
        int batches = (int)Math.Min(Math.Max(1, Math.Ceiling(whole * Seconds / BatchSeconds)), whole);
        for (int batch = 0; batch < batches; batch++)
        {
            int first = (int)(batch * whole / batches);
            int end = (int)((batch + 1) * whole / batches);
            yield return new(study, cut + first, end - first);
        }
    }
}
