using System.Runtime.InteropServices;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Kernels;

/// <summary>One fit, and the targets at which a few of its draws are compared with all.</summary>
/// <param name="Rows">The observations to which the draws were fitted, when not all.</param>
/// <param name="Pairs">Each two responses whose joint distribution is wanted, the earlier first.</param>
[MessagePackObject]
internal sealed record ProbePlan(
    [property: Key(0)] PosteriorData Posterior,
    [property: Key(1)] int[]? Rows,
    [property: Key(2)] TileData Targets,
    [property: Key(3)] int[][] Pairs
);

/// <summary>A <see cref="ProbedBatch"/>, whose means and values lie one after the other in a blob.</summary>
[MessagePackObject]
internal sealed record StoredBatch([property: Key(0)] int[] Candidates, [property: Key(1)] BlobRange Numbers);

/// <summary>Either some batches of the draws to measure, or every batch's measurement, from which to select draws.</summary>
[MessagePackObject]
internal sealed record ProbeUnit([property: Key(0)] int Plan, [property: Key(1)] int[] Batches, [property: Key(2)] StoredBatch[] Measured);

/// <inheritdoc cref="DrawSelection"/>
[MessagePackObject]
internal sealed record SelectionData(
    [property: Key(0)] RuleData? Rule,
    [property: Key(1)] double AddedToProbability,
    [property: Key(2)] double AddedToQuantile,
    [property: Key(3)] double MonteCarloOfProbability,
    [property: Key(4)] double MonteCarloOfQuantile
);

/// <summary>A <see cref="ProbeUnit"/> in; a <see cref="StoredBatch"/> for each batch, or a <see cref="SelectionData"/>, out.</summary>
internal sealed class ProbeKernel(ProbePlan[] plans, IJobStorage storage) : IKernel
{
    public const string Name = "bayes.probes/2";

    private readonly Lazy<Probed>[] _probed = Array.ConvertAll(plans, plan => new Lazy<Probed>(() => Probed.Of(plan)));

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        ProbeUnit work = Packing.Unpack<ProbeUnit>(input);
        (Coregionalisation all, Probes probes) = _probed[work.Plan].Value;
        if (work.Batches.Length > 0)
        {
            StoredBatch Measure(int batch) => Store(DrawSelection.Measure(all, probes, batch, cancellation));
            return new(Packing.Pack(Array.ConvertAll(work.Batches, Measure)), []);
        }

        ProbedBatch[] batches = Array.ConvertAll(work.Measured, batch => Read(batch, probes.Functionals.Length));
        DrawSelection found = DrawSelection.Find(probes.Functionals, batches, all.DrawCount, cancellation);
        var selection = new SelectionData(
            found.Draws.Length > 0 ? new(found.Draws, found.Weights) : null,
            found.Added.Probability,
            found.Added.Quantile,
            found.MonteCarlo.Probability,
            found.MonteCarlo.Quantile
        );
        return new(Packing.Pack(selection), []);
    }

    private StoredBatch Store(ProbedBatch batch)
    {
        byte[] bytes = [.. MemoryMarshal.AsBytes(batch.Means.AsSpan()), .. MemoryMarshal.AsBytes(batch.Values.AsSpan())];
        return new(batch.Candidates, storage.Put(bytes));
    }

    private ProbedBatch Read(StoredBatch batch, int functionals)
    {
        ReadOnlySpan<byte> bytes = storage.Get(batch.Numbers);
        int split = sizeof(double) * functionals;
        return new(
            [.. MemoryMarshal.Cast<byte, double>(bytes[..split])],
            batch.Candidates,
            [.. MemoryMarshal.Cast<byte, float>(bytes[split..])]
        );
    }

    private sealed record Probed(Coregionalisation All, Probes Probes)
    {
        public static Probed Of(ProbePlan plan)
        {
            Coregionalisation all = plan.Posterior.ToPosterior(plan.Rows);
            var probes = new Probes(
                all,
                plan.Targets.Places.ToSites(),
                plan.Targets.Covariates,
                [.. all.Fits.Select(fit => fit.Model.Transform)],
                Array.ConvertAll(plan.Pairs, pair => (pair[0], pair[1]))
            );
            return new(all, probes);
        }
    }
}
