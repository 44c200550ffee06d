namespace ActorGeo.Statistics.Placement;

/// <param name="Candidates">In the order in which each gains most, given those before it.</param>
/// <param name="Losses">The expected loss with none of them, with the first, with the first two, and so on.</param>
/// <param name="Gains">At each target, what all of them take off its loss.</param>
internal sealed record ChosenStations(int[] Candidates, double[] Losses, double[] Gains);

/// <summary>Seeks the candidates that leave the least expected loss, on average over some equally probable models.</summary>
/// <remarks>
/// It adds the best candidate, one at a time. That puts an early station between two places that later get one each, so each station is
/// then exchanged in turn for the best one given the others, until a whole round changes nothing. The result is a local optimum.
/// </remarks>
internal sealed class StationSearch(Outlook[] outlooks, int candidates, CancellationToken cancellation = default)
{
    /// <param name="rounds">The most rounds of exchanges.</param>
    public ChosenStations Choose(int count, int rounds)
    {
        int[] all = [.. Enumerable.Range(0, candidates)];
        int[] chosen = AddInTurn(all, count).Candidates;
        int unchanged = 1;
        for (int turn = 0; turn < rounds * count && unchanged < count; turn++)
        {
            int[] others = [.. chosen.Where((_, place) => place != turn % count)];
            Restart(others);
            int best = Best(all.Except(others));
            unchanged = best == chosen[turn % count] ? unchanged + 1 : 1;
            chosen[turn % count] = best;
        }

        return AddInTurn(chosen, count);
    }

    private ChosenStations AddInTurn(int[] among, int count)
    {
        Restart([]);
        double[] before = Losses();
        List<int> chosen = [];
        List<double> losses = [before.Average()];
        while (chosen.Count < count)
        {
            chosen.Add(Best(among.Except(chosen)));
            Array.ForEach(outlooks, outlook => outlook.Add(chosen[^1]));
            losses.Add(Losses().Average());
        }

        return new([.. chosen], [.. losses], [.. before.Zip(Losses(), (present, expected) => present - expected)]);
    }

    private void Restart(int[] stations)
    {
        foreach (Outlook outlook in outlooks)
        {
            outlook.Clear();
            Array.ForEach(stations, outlook.Add);
        }
    }

    private int Best(IEnumerable<int> among) =>
        among.MinBy(candidate =>
        {
            cancellation.ThrowIfCancellationRequested();
            return outlooks.Sum(outlook => outlook.LossWith(candidate));
        });

    private double[] Losses()
    {
        double[][] each = Array.ConvertAll(outlooks, outlook => outlook.Losses());
        return [.. each[0].Select((_, target) => each.Average(own => own[target]))];
    }
}
