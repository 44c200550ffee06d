using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Vecchia;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Targets">Null to predict <paramref name="LeftOut"/>, each row from all the others.</param>
/// <param name="Fold">The fold whose rows are not used, or −1.</param>
[MessagePackObject]
internal sealed record KrigingTask(
    [property: Key(0)] TargetData? Targets,
    [property: Key(1)] int[]? LeftOut = null,
    [property: Key(2)] int Fold = -1,
    [property: Key(3)] int Model = 0
);

/// <inheritdoc cref="Estimates"/>
[MessagePackObject]
internal sealed record EstimateData(
    [property: Key(0)] double[][] Means,
    [property: Key(1)] double[][] Sds,
    [property: Key(2)] double Jitter,
    [property: Key(3)] double VarianceShare,
    [property: Key(4)] double DirectionShare
)
{
    [IgnoreMember]
    public Adaptation Adaptation => new(VarianceShare, DirectionShare);
}

/// <summary>Units are tiles: a <see cref="KrigingTask"/> in, <see cref="EstimateData"/> out.</summary>
internal sealed class KrigingKernel : IKernel
{
    public const string Name = "krige.predict/2";

    /// <summary>For each model: with all the rows, and then without each fold.</summary>
    private readonly Prepared<IKriging>[][] _engines;

    public KrigingKernel(byte[] stageInput)
    {
        KrigingData data = Packing.Unpack<KrigingData>(stageInput);
        Observations all = data.Observations.ToObservations();
        Observations Without(int[] fold) => fold.Length == 0 ? all : all.Subset([.. Enumerable.Range(0, all.Sites.Length).Except(fold)]);
        _engines =
        [
            .. data.Models.Select(model =>
                data.Folds.Prepend([])
                    .Select(fold => new Prepared<IKriging>(() => IKriging.Of(Without(fold), model.ToModel(), data.ToNeighbourhood())))
                    .ToArray()
            ),
        ];
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        KrigingTask task = Packing.Unpack<KrigingTask>(input);
        IKriging kriging = _engines[task.Model][task.Fold + 1].Value;
        Estimates estimates = task.Targets is { } targets
            ? kriging.Predict(targets.ToTargets(), cancellation)
            : kriging.LeaveOneOut(task.LeftOut!, cancellation);
        return new(
            Packing.Pack(
                new EstimateData(
                    estimates.Means,
                    estimates.Sds,
                    estimates.Jitter,
                    estimates.Adaptation.Variance,
                    estimates.Adaptation.Direction
                )
            ),
            []
        );
    }
}
