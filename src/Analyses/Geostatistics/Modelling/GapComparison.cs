using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;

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
        ScoredRows = 4000;

    private readonly Survey _survey;
    private readonly int[][] _folds;

    public GapComparison(Survey survey)
    {
        (_survey, Site[] sites, Box box) = (survey, survey.Data.Sites, survey.Bounds);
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
        _folds =
        [
            .. new[] { Hidden(-1, 1), Hidden(1, -1), Hidden(-1, -1) }.Where(fold =>
                fold.Length >= Math.Max(LeastRows, LeastShare * sites.Length) && fold.Length <= MostShare * sites.Length
            ),
        ];
    }

    /// <summary>Whether the data has gaps worth a comparison.</summary>
    public bool IsPossible => _folds.Length > 0;

    /// <summary>For each model, its mean CRPS, once the stage has run.</summary>
    public double[] Losses { get; private set; } = [];

    public Stage Stage(CovarianceModel[] models, int neighbours)
    {
        int[][] scored = Array.ConvertAll(_folds, fold => fold.At(Samples.Thin(fold.Length, ScoredRows)));
        (double[] values, Losses) = (_survey.Observations.Responses[0].Values, new double[models.Length]);
        return new Stage
        {
            Title = "Filling gaps",
            Worker = WorkerKind.Tile,
            Kernel = KrigingKernel.Name,
            Input = Packing.Pack(KrigingData.Of(_survey.Observations, models, new Neighbourhood(neighbours, IsVecchia: true), _folds)),
            Units = models.Length * _folds.Length,
            UnitInput = unit =>
                Packing.Pack(
                    new KrigingTask(
                        TargetData.Of(_survey.Observations.AsTargets(scored[unit % _folds.Length])),
                        Fold: unit % _folds.Length,
                        Model: unit / _folds.Length
                    )
                ),
            Fold = (unit, outputs) =>
            {
                EstimateData estimates = Packing.Unpack<EstimateData>(outputs[0]);
                Losses[unit / _folds.Length] +=
                    scored[unit % _folds.Length]
                        .Select((row, i) => new NormalPredictive(estimates.Means[0][i], estimates.Sds[0][i]).Score(values[row]).Crps)
                        .Average() / _folds.Length;
            },
        };
    }
}
