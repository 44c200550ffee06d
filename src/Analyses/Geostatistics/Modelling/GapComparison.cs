using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Scores models of one response by how they fill gaps like those that the data itself has.</summary>
/// <remarks>
/// A map is needed where the data is missing, but the likelihood of dense data is ruled by neighbouring pairs. So the data's own gaps
/// are mirrored onto it, left to right, top to bottom and both ways, and the rows that they hide are predicted from the rest.
/// </remarks>
internal sealed class GapComparison
{
    private const double LeastShare = 0.05,
        MostShare = 0.8;
    private const int LeastRows = 200,
        ScoredRows = 2000,
        Evaluations = 20,
        TuningSteps = 6;

    private readonly LikelihoodScope _scope;
    private readonly byte[] _input;

    public GapComparison(Survey survey, LikelihoodScope scope, int neighbours)
    {
        (_scope, Site[] sites, Box box) = (scope, survey.Data.Sites, survey.Bounds);
        (Footprint covered, Region? region) = (new(sites), survey.Workspace.Window ?? new Hull(sites).Inside);
        int[] Hidden(int x, int y) =>
            [
                .. Enumerable
                    .Range(0, sites.Length)
                    .Where(row =>
                        new Site(box.X.Middle + x * (sites[row].X - box.X.Middle), box.Y.Middle + y * (sites[row].Y - box.Y.Middle))
                            is var image
                        && covered.Nearest(image) < 0
                        && region?.Contains(image) == true
                    ),
            ];

        // A gap may hide every row of a factor's level.
        bool LeavesTrend(int[] hidden) =>
            new OrthonormalBasis(
                survey.Observations.Responses[0].Subset([.. Enumerable.Range(0, sites.Length).Except(hidden)]).Design
            ).FirstDependent
                is null;
        TermData[][] trials =
        [
            .. new[] { Hidden(-1, 1), Hidden(1, -1), Hidden(-1, -1) }
                .Where(rows => rows.Length >= Math.Max(LeastRows, LeastShare * sites.Length) && rows.Length <= MostShare * sites.Length)
                .Where(LeavesTrend)
                .Select(rows => GapTrial.Of(survey.Observations, rows, rows.At(Samples.Thin(rows.Length, ScoredRows)), neighbours))
                .Select(trial => trial.Sample.Append(trial.Hidden).Select(TermData.Of).ToArray()),
        ];
        (IsPossible, _input) = (trials.Length > 0, Packing.Pack(new GapPlan(trials, scope.Variance, scope.Cutoff, Evaluations)));
    }

    /// <summary>Whether the data has gaps worth a comparison.</summary>
    public bool IsPossible { get; }

    /// <summary>Of the last stage: each unit's model, and its mean CRPS.</summary>
    public GapResult[] Results { get; private set; } = [];

    public Stage Score(IEnumerable<CovarianceModel> models) =>
        Stage("Filling gaps", [.. models.Select(CovarianceData.Of).Select(model => new LikelihoodTask(model, model, 1))], 1);

    /// <summary>Searches the one structure that a template leaves free, from a short range and from a long one.</summary>
    /// <remarks>The likelihood's own range can be far beyond the data's extent, where the loss is too flat for a search to leave.</remarks>
    public Stage Tune(CovarianceModel template, CovarianceModel model)
    {
        var start = new CovarianceModel([
            .. model.Structures.Zip(template.Structures, (own, free) =>
                free.HasFreeSill ? own with { Range = _scope.Cutoff, Sill = SillMatrix.Of(1, (_, _) => _scope.Variance / 2) } : own
            ),
        ]);
        var task = new LikelihoodTask(CovarianceData.Of(template), CovarianceData.Of(start), 0.5);
        return Stage("Fitting the longest range to gaps", [task, task with { Stretch = 0.1 }], TuningSteps);
    }

    private Stage Stage(string title, LikelihoodTask[] tasks, int steps)
    {
        Results = new GapResult[tasks.Length];
        return new()
        {
            Title = title,
            Worker = WorkerKind.Chain,
            Kernel = GapKernel.Name,
            Input = _input,
            Units = tasks.Length,
            Steps = steps,
            UnitInput = unit => Packing.Pack(tasks[unit]),
            Fold = (unit, outputs) => Results[unit] = Packing.Unpack<GapResult>(outputs[^1]),
        };
    }
}
