using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The sums that one unit of realisations has stored.</summary>
[MessagePackObject]
internal sealed record StoredSums([property: Key(0)] RealisingUnit Unit, [property: Key(1)] BlobRange Sums);

/// <param name="Weights">For each zone, that of all its targets.</param>
[MessagePackObject]
internal sealed record ZoneSummaryPlan(
    [property: Key(0)] StoredSums[] Stored,
    [property: Key(1)] RealisationBatch[] Batches,
    [property: Key(2)] ZoneFigure[] Figures,
    [property: Key(3)] int SumCount,
    [property: Key(4)] double[] Weights
);

/// <summary>A figure of one zone, over the realisations. It is NaN throughout for a zone without targets.</summary>
[MessagePackObject]
internal sealed record ZoneSummary(
    [property: Key(0)] double Mean,
    [property: Key(1)] double Sd,
    [property: Key(2)] double Q025,
    [property: Key(3)] double Q500,
    [property: Key(4)] double Q975
)
{
    public static string[] Names => ["mean", "sd", "q025", "q500", "q975"];

    /// <summary>In the order of <see cref="Names"/>. What is not finite is NaN.</summary>
    public double[] Times(double factor) =>
        [.. new[] { Mean, Sd, Q025, Q500, Q975 }.Select(value => double.IsFinite(value) ? value * factor : double.NaN)];
}

/// <summary>Units are runs of zones: their first and their end in, for each zone a <see cref="ZoneSummary"/> of each figure out.</summary>
internal sealed class ZoneSummaryKernel(ZoneSummaryPlan plan, IJobStorage storage) : IKernel
{
    public const string Name = "zones.summarise/1";

    private const int Batch = FieldSimulator.Batch;

    /// <summary>The places in a row of all the batches of the realisations that count.</summary>
    private readonly int[] _used = [.. plan.Batches.SelectMany((batch, b) => Enumerable.Range(b * Batch, batch.Used))];

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (int from, int to) = Packing.Unpack<(int, int)>(input);

        // A row for each zone and sum.
        double[][] sums = [.. Enumerable.Range(0, (to - from) * plan.SumCount).Select(_ => new double[plan.Batches.Length * Batch])];
        foreach ((RealisingUnit realised, BlobRange stored) in plan.Stored)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = realised.Zones.Count(zone => zone < from);
            int count = realised.Zones.Count(zone => zone < to) - first;
            int stride = realised.Batches.Length * Batch;
            double[] values = count == 0 ? [] : storage.Doubles(stored, first * plan.SumCount * stride, count * plan.SumCount * stride);
            for (int i = 0; i < values.Length; i++)
            {
                (int zone, int sum) = Math.DivRem(i / stride, plan.SumCount);
                (int b, int r) = Math.DivRem(i % stride, Batch);
                sums[(realised.Zones[first + zone] - from) * plan.SumCount + sum][realised.Batches[b] * Batch + r] += values[i];
            }
        }

        ZoneSummary Summarise(int zone, ZoneFigure figure)
        {
            double At(ZoneMean? mean, int place) => mean is null ? 0 : sums[(zone - from) * plan.SumCount + mean.Sum][place];
            double[] values = [.. _used.Select(place => (At(figure.Mean, place) - At(figure.Less, place)) / plan.Weights[zone]).Order()];
            var sample = new SamplePredictive(values);
            (double mean, double sd) = sample.Moments(Transform.Identity);
            return new(mean, sd, sample.Quantile(0.025), sample.Quantile(0.5), sample.Quantile(0.975));
        }

        ZoneSummary[][] summaries =
        [
            .. Enumerable.Range(from, to - from).Select(zone => Array.ConvertAll(plan.Figures, figure => Summarise(zone, figure))),
        ];
        return new(Packing.Pack(summaries), []);
    }
}
