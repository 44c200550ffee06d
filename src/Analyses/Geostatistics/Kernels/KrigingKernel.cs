using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Vecchia;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Transforms">For each response, from the data's scale to the formula's.</param>
[MessagePackObject]
internal sealed record KrigingPlan([property: Key(0)] KrigingData Kriging, [property: Key(1)] TransformData[] Transforms);

/// <param name="Targets">Null to predict <paramref name="LeftOut"/>, each row from all the others.</param>
/// <param name="Observed">For each response, at each of the targets.</param>
/// <param name="Fold">The fold whose rows are not used, or −1.</param>
/// <param name="Model">The one that predicts, or −1 for the average of all.</param>
[MessagePackObject]
internal sealed record KrigingTask(
    [property: Key(0)] TargetData? Targets,
    [property: Key(1)] double[][]? Observed = null,
    [property: Key(2)] int[]? LeftOut = null,
    [property: Key(3)] int Fold = -1,
    [property: Key(4)] int Model = -1
);

/// <param name="Verdicts">For each point, each response.</param>
/// <param name="Jitter">The most that was added to the diagonal of a correlation matrix.</param>
[MessagePackObject]
internal sealed record KrigedVerdicts(
    [property: Key(0)] Verdict[][] Verdicts,
    [property: Key(1)] double Jitter,
    [property: Key(2)] double VarianceShare,
    [property: Key(3)] double DirectionShare
)
{
    [IgnoreMember]
    public Adaptation Adaptation => new(VarianceShare, DirectionShare);
}

/// <summary>Units are tiles of points with known values: a <see cref="KrigingTask"/> in, <see cref="KrigedVerdicts"/> out.</summary>
internal sealed class KrigingKernel : IKernel
{
    public const string Name = "krige.predict/3";

    /// <summary>The systems of more folds would fill the memory, so each unit makes its own.</summary>
    private const int MostKeptFolds = 10;

    private readonly Observations _all;
    private readonly Transform[] _transforms;

    /// <summary>For the average and then each model: with all the rows, and then without each fold.</summary>
    private readonly Func<AveragedKriging>[][] _engines;

    public KrigingKernel(byte[] stageInput)
    {
        (KrigingData data, TransformData[] transforms) = Packing.Unpack<KrigingPlan>(stageInput);
        _all = data.Observations.ToObservations();
        _transforms = Array.ConvertAll(transforms, transform => transform.ToTransform());
        Observations Without(int[] fold) => fold.Length == 0 ? _all : _all.Subset([.. Enumerable.Range(0, _all.Sites.Length).Except(fold)]);
        Func<AveragedKriging> Engine(int model, int[] fold)
        {
            AveragedKriging Prepare() => data.Prepare(Without(fold), model);
            var kept = new Prepared<AveragedKriging>(Prepare);
            return fold.Length > 0 && data.Folds.Length > MostKeptFolds ? Prepare : () => kept.Value;
        }

        _engines =
        [
            .. Enumerable
                .Range(-1, data.Models.Length + 1)
                .Select(model => data.Folds.Prepend([]).Select(fold => Engine(model, fold)).ToArray()),
        ];
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        KrigingTask task = Packing.Unpack<KrigingTask>(input);
        AveragedKriging kriging = _engines[task.Model + 1][task.Fold + 1]();
        AveragedEstimates estimates = task.Targets is { } targets
            ? kriging.Predict(targets.ToTargets(), cancellation)
            : kriging.LeaveOneOut(task.LeftOut!, cancellation);
        double[][] observed = task.Observed ?? Array.ConvertAll(_all.Responses, response => response.Values.At(task.LeftOut!));
        Verdict[][] verdicts =
        [
            .. observed[0].Select((_, point) => observed.Select((values, a) => Judge(estimates, a, point, values[point])).ToArray()),
        ];
        return new(
            Packing.Pack(new KrigedVerdicts(verdicts, estimates.Jitter, estimates.Adaptation.Variance, estimates.Adaptation.Direction)),
            []
        );
    }

    private Verdict Judge(AveragedEstimates estimates, int a, int point, double observed)
    {
        NormalPredictive? normal = estimates.NormalAt(a, point);
        IPredictive predictive = normal ?? (IPredictive)estimates.MixtureAt(point);
        ForecastScore score = normal?.Score(observed) ?? ((TransformedMixture)predictive).Score(observed);
        DataScore onDataScale = double.IsNaN(score.Error)
            ? new(double.NaN, double.NaN)
            : DataScale.Score(predictive, score, _transforms[a]);
        return Verdict.Of(score, onDataScale, estimates.LogDensity(a, point, observed));
    }
}
