using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>The stages that weigh the scales of one response, and then the classes of models on the best scale.</summary>
/// <param name="triesScales">Whether any scale but the formula's is considered.</param>
internal sealed class ModelAveraging(Survey survey, bool triesScales)
{
    /// <summary>
    /// Beyond this many values the likelihood is approximated, and each class is taken at its mode: its parameters are then known well
    /// enough not to widen an interval.
    /// </summary>
    private const int MostSampled = 350;

    private const int Neighbours = 15;

    /// <summary>The likelihoods that a class takes to find its mode.</summary>
    private const int UsualEvaluations = 200;

    private readonly int _count = survey.Data.Count;

    /// <summary>The places in <see cref="ModelClass.All"/> of the classes that suit the data.</summary>
    private readonly int[] _classes =
    [
        .. Enumerable.Range(0, ModelClass.All.Count).Where(c => !(survey.IsOnSphere && ModelClass.All[c].IsAnisotropic)),
    ];

    /// <summary>The most models of the average. Each costs a kriging of the map.</summary>
    public int ModelCount =>
        _count switch
        {
            <= 100 => 24,
            <= MostSampled => 16,
            <= 1500 => 6,
            _ => 3,
        };

    public double Seconds =>
        (ModelClass.All.Count * (UsualEvaluations + 2 * CandidateCount) + (triesScales ? 2 * UsualEvaluations : 0))
        * (_count > MostSampled ? 1e-6 * _count : Search.FactorisationSeconds(_count));

    private int CandidateCount => _count > MostSampled ? 0 : Math.Clamp(12_000 / _count, 60, 150);

    /// <param name="take">Receives the fit.</param>
    public IEnumerable<Stage> Stages(Action<VariogramFit> take)
    {
        PowerScale[] scales = triesScales ? ModelAverage.Scales(survey.Observations) : [PowerScale.Plain];
        double offset = scales[^1].Offset;
        var onEach = new ClassData[scales.Length];
        double[] scaleWeights = [1];
        if (scales.Length > 1)
        {
            yield return StageOf("Comparing scales", onEach, scale =>
                new(ModelClass.PlainNumber, [scales[scale].Power], offset, 0, IsScored: true)
            );
            scaleWeights = ModelAverage.ScaleWeights(Array.ConvertAll(onEach, own => own.Crps), _count);
        }

        int[] used =
        [
            .. Enumerable.Range(0, scales.Length).Where(s => scaleWeights[s] > 0.25 / ModelCount).OrderByDescending(s => scaleWeights[s]),
        ];
        var classes = new ClassData[_classes.Length];
        yield return StageOf("Averaging models", classes, number =>
            new(_classes[number], [.. used.Select(s => scales[s].Power)], offset, CandidateCount, IsScored: false)
        );

        double[] weights = ModelAverage.ClassWeights(classes.Select(own => own.LogEvidence), _classes.Select(c => ModelClass.All[c]));
        CovarianceModel[][][] draws =
        [
            .. classes.Select(own => Array.ConvertAll(own.Draws, on => Array.ConvertAll(on, draw => draw.ToModel()))),
        ];
        AveragedModel[] average = ModelAverage.Choose(
            [.. used.Select(s => scales[s])],
            [.. used.Select(s => scaleWeights[s])],
            weights,
            draws,
            ModelCount
        );
        List<Candidate> candidates =
        [
            .. classes.Select((own, c) => CandidateOf(ModelClass.All[_classes[c]], own, scales[used[0]], weights[c])),
        ];

        // The model that is reported must be one that a job could give, and so one on the formula's scale.
        candidates.AddRange(used[0] == 0 ? [] : [CandidateOf(ModelClass.All[ModelClass.PlainNumber], onEach[0], PowerScale.Plain, 0)]);
        take(new([.. candidates], used[0] == 0 ? Array.IndexOf(weights, weights.Max()) : candidates.Count - 1, null, average));
    }

    /// <summary>Its deviance is put on the formula's scale. A restricted likelihood has only n − p of the n slopes.</summary>
    private Candidate CandidateOf(ModelClass modelClass, ClassData fit, PowerScale scale, double weight)
    {
        double[] values = survey.Responses[0].Observed.Values;
        double logJacobian = values.Average(scale.Transform.LogSlope) * (_count - survey.Responses[0].Observed.Design.Length);
        return new(modelClass.Template, new(fit.Mode.ToModel(), fit.Deviance - 2 * logJacobian, true)) { Scale = scale, Weight = weight };
    }

    private Stage StageOf(string title, ClassData[] fits, Func<int, AveragingTask> task) =>
        new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = AveragingKernel.Name,
            Input = Packing.Pack(new AveragingPlan(ObservationData.Of(survey.Observations), _count > MostSampled ? Neighbours : 0)),
            Units = fits.Length,

            // The dearest classes are the last, and should start first.
            UnitInput = unit => Packing.Pack(task(fits.Length - 1 - unit)),
            Fold = (unit, outputs) => fits[^(unit + 1)] = Packing.Unpack<ClassData>(outputs[0]),
        };
}
