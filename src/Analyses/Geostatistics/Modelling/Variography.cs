using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>From observations to a variogram model, or an average of several: estimate, fit, and compare.</summary>
internal sealed class Variography
{
    private readonly Survey _survey;
    private readonly ModelFitting _fitting;

    public Variography(Survey survey, ModelledSpec spec)
    {
        _survey = survey;
        Plan = new VariogramPlan(survey, spec);
        FitPlan = new FitPlan(survey, spec, Plan);
        Samples = new SampleVariograms(
            survey,
            Plan,
            isGuide: spec is MappingSpec && (!FitPlan.IsNeeded || FitPlan.IsVecchia),
            seeksAnisotropy: FitPlan.IsChoice && survey.IsFlat
        );
        _fitting = new ModelFitting(survey, Plan, FitPlan, Samples);
    }

    public VariogramPlan Plan { get; }

    public FitPlan FitPlan { get; }

    public SampleVariograms Samples { get; }

    /// <summary>Null when the job gives a model.</summary>
    public ModelComparison? Comparison { get; private set; }

    /// <summary>Once the stages have run. Of an average, it is the one that stands for it in model.csv.</summary>
    public Candidate Chosen => Fit!.Candidates[Fit.Best ?? Comparison?.Chosen ?? 0];

    /// <summary>Null until the models are fitted, or an earlier fit is set.</summary>
    public VariogramFit? Fit { get; set; }

    /// <summary>Those that predict.</summary>
    public AveragedModel[] Models => Fit!.Average ?? [AveragedModel.Only(Chosen.Model)];

    /// <summary>The variograms to which that model was fitted.</summary>
    public SampleVariogram[] Fitted => _fitting.SamplesOf(Chosen.Template);

    public double Seconds =>
        Samples.Seconds + FitPlan.Seconds + (FitPlan.IsChoice ? FitPlan.Templates.Length * ModelComparison.Seconds(_survey) : 0);

    /// <param name="isShown">Whether the tables and figures are wanted, or only the models.</param>
    public IEnumerable<Stage> Stages(bool isShown = true)
    {
        bool needsAll = isShown || !FitPlan.IsAverage;
        IEnumerable<Stage> fitting = Fit is not null
            ? []
            : FitPlan.Averaging?.Stages(fit => Fit = fit) ?? _fitting.Stages(fit => Fit = fit);
        foreach (Stage stage in needsAll ? fitting.Prepend(Samples.Stage()) : fitting)
        {
            yield return stage;
        }

        Comparison = FitPlan.IsChoice && needsAll ? new ModelComparison(_survey, Fit!) : null;
        foreach (Stage stage in Comparison?.Stages() ?? [])
        {
            yield return stage;
        }
    }

    public void Write(ResultFolder results)
    {
        _survey.Inputs.Warnings.InsertRange(0, FitPlan.IsAverage ? WarningsOfAverage() : Warnings());
        new VariogramTables(_survey, this, results).Write();
    }

    /// <summary>A response's rows of scores.csv that describe the fit. They stand with the first response.</summary>
    public OrderedDictionary<string, double> Scores(int response)
    {
        double criterion = Chosen.Fit.Criterion;
        int parameters = Chosen.Template.FreeCount + _survey.Responses[0].Observed.Design.Length;
        return response > 0 || double.IsNaN(criterion) ? []
            : FitPlan.IsAverage ? new() { ["weighted_squares"] = WeightedSquares(), ["log_likelihood"] = -criterion / 2 }
            : FitPlan.IsBalanced ? new() { ["weighted_log_likelihood"] = -criterion / 2 }
            : FitPlan.IsLikelihood ? new() { ["log_likelihood"] = -criterion / 2, ["aic"] = criterion + 2 * parameters }
            : new() { ["weighted_squares"] = criterion };
    }

    /// <summary>Σ N / h² (γ̂ − γ)², which a least-squares fit would have made least.</summary>
    private double WeightedSquares() =>
        Fitted.Sum(sample =>
            sample.Bins.Sum(bin =>
            {
                (double sin, double cos) = double.SinCosPi((sample.Azimuth ?? 0) / 180);
                double miss = bin.Gamma - Chosen.Model.Semivariance(0, 0, new(sin * bin.Distance, cos * bin.Distance));
                return bin.Pairs * Math.Pow(miss / bin.Distance, 2);
            })
        );

    private IEnumerable<string> WarningsOfAverage()
    {
        if (Comparison!.Losses.Skip(1).Take(FitPlan.Templates.Length - 1).Min() > 0.98 * Comparison.Losses[0])
        {
            yield return "No spatial model predicts clearly better than the trend alone, so the map has little more than the trend. "
                + "The sites may lie too far apart for the pattern.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        CovarianceModel template = Chosen.Template;
        CovarianceModel model = Chosen.Model;
        string Name(int s) => $"structure {s} ({model.Structures[s].Family.Name})";
        int[] idle =
        [
            .. Enumerable
                .Range(0, model.Structures.Count)
                .Where(s => template.Structures[s] is { HasFreeSill: true, Family.IsNoise: false } && IsIdle(model.Structures[s])),
        ];
        if (!Chosen.Fit.HasConverged)
        {
            yield return "The variogram fit did not converge; the best of its starts is used. Fix some numbers of the model, or use fewer structures.";
        }

        foreach (int s in idle)
        {
            yield return $"The fit gave {Name(s)} no variance, so its other parameters mean nothing. Remove it, or try other 'bins'.";
        }

        foreach (
            (int s, string name, double value) in new FreeParameters(template, Plan.Bins.Cutoff)
                .AtLimits(model)
                .Where(limit => !idle.Contains(limit.Structure))
        )
        {
            string advice =
                name == "range" && value > Plan.Bins.Cutoff
                    ? "The variogram reaches no sill: add a trend, or use 'linear' or 'power'."
                    : "Fix it at a value that you trust, or use another family.";
            yield return $"The fitted {name} of {Name(s)} ended at a limit of its search, {Display.Number(value)}. {advice}";
        }

        if (Chosen.IsRaised)
        {
            yield return "The fit left no nugget, although rows at one site differ. The nugget was raised to the variance among those rows.";
        }

        if (!Chosen.IsSpatial && FitPlan.IsChoice)
        {
            yield return "No spatial model predicts clearly better than the trend alone, so none is used. Give a 'model' to use one all the same.";
        }
    }

    private bool IsIdle(Structure structure) =>
        _survey
            .Responses.Index()
            .All(r =>
                structure.Sill[r.Index, r.Index]
                    * structure.UnitSemivariance(new Site(Plan.Bins.Cutoff, Plan.Bins.Cutoff).At(_survey.Times?.Span ?? 0))
                < 1e-3 * r.Item.Sd * r.Item.Sd
            );
}
