using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Neighbours">Of Vecchia's approximation; 0 for exact algebra.</param>
[MessagePackObject]
internal sealed record AveragingPlan([property: Key(0)] ObservationData Observations, [property: Key(1)] int Neighbours);

/// <param name="Class">Its number among <see cref="ModelClass.All"/>.</param>
/// <param name="Powers">The class is fitted on the first of these scales, and its draws get a sill on each.</param>
/// <param name="Candidates">Of each round of importance sampling.</param>
/// <param name="IsScored">Whether the mode's leave-one-out CRPS is wanted.</param>
[MessagePackObject]
internal sealed record AveragingTask(
    [property: Key(0)] int Class,
    [property: Key(1)] double[] Powers,
    [property: Key(2)] double Offset,
    [property: Key(3)] int Candidates,
    [property: Key(4)] bool IsScored
);

/// <inheritdoc cref="ClassFit"/>
/// <param name="Draws">For each of the task's scales.</param>
/// <param name="Crps">On the formula's scale; NaN unless it was wanted.</param>
[MessagePackObject]
internal sealed record ClassData(
    [property: Key(0)] double LogEvidence,
    [property: Key(1)] CovarianceData Mode,
    [property: Key(2)] double Deviance,
    [property: Key(3)] CovarianceData[][] Draws,
    [property: Key(4)] double Crps
);

/// <summary>Units are classes of models on one scale: an <see cref="AveragingTask"/> in, <see cref="ClassData"/> out.</summary>
internal sealed class AveragingKernel(AveragingPlan plan) : IKernel
{
    public const string Name = "variogram.averaging/1";

    private readonly Observations _data = plan.Observations.ToObservations();

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        AveragingTask task = Packing.Unpack<AveragingTask>(input);
        PowerScale[] scales = Array.ConvertAll(task.Powers, power => PowerScale.Of(power, task.Offset));
        ClassPosterior[] posteriors = Array.ConvertAll(scales, scale =>
            new ClassPosterior(scale.Apply(_data), ModelClass.All[task.Class], plan.Neighbours, cancellation)
        );

        // The random numbers only lay out a quadrature, so they do not depend on the job's seed.
        ClassFit fit = posteriors[0].Fit(task.Candidates, new RandomStream(task.Class));
        CovarianceData[] Draws(ClassPosterior on) =>
            Array.ConvertAll(fit.Draws, draw => CovarianceData.Of(on == posteriors[0] ? draw : on.Rescale(draw)));
        double crps = task.IsScored ? Crps(new(fit.Mode, scales[0], 1), cancellation) : double.NaN;
        return new(
            Packing.Pack(
                new ClassData(fit.LogEvidence, CovarianceData.Of(fit.Mode), fit.Deviance, Array.ConvertAll(posteriors, Draws), crps)
            ),
            []
        );
    }

    /// <summary>A row that alone fixes a coefficient cannot be left out, on any scale, and does not count.</summary>
    private double Crps(AveragedModel model, CancellationToken cancellation)
    {
        double[] values = _data.Responses[0].Values;
        Neighbourhood? near = plan.Neighbours == 0 ? null : new(plan.Neighbours, IsVecchia: true);
        AveragedEstimates leftOut = new AveragedKriging(_data, [model], near).LeaveOneOut(
            [.. Enumerable.Range(0, values.Length)],
            cancellation
        );
        return values
            .Select((value, row) => leftOut.NormalAt(0, row)?.Score(value).Crps ?? leftOut.MixtureAt(row).Crps(value))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Average();
    }
}
