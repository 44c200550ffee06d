using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Gibbs;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>The job kind <c>ppm</c>: fit a point process, bootstrap it, check it, and map it.</summary>
internal sealed class ModelAnalysis(ModelJob job) : IJobKind
{
    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. job.Settings.Select(setting => setting.ToString())];

    public Cost Cost
    {
        get
        {
            Trend trend = job.Trends.MaxBy(known => known.Names.Count)!;
            IReadOnlyList<Grid> grids = trend.Grids(job.Spec.Quadrature);
            double Seconds(Study study, InteractionData[] interactions) =>
                job.Trends.Length * (4 + interactions.Length) * job.FitSeconds(study, trend, grids.Take(2).Last())
                + job.Spec.Simulations
                    * job.RoundSeconds(
                        study,
                        trend,
                        grids[0],
                        interactions.Length == 0
                            ? 0
                            : ProcessFamily.GibbsSeconds(interactions[0].ToInteraction(), 2 * study.Pattern.Count, GibbsProcess.UsualSweeps)
                    );
            return Replicates.Cost(
                job.Data,
                job.Studies.Zip(job.Candidates, Seconds).Sum(),
                job.Values,
                16.0 * (trend.Names.Count + 6) * (grids.Take(3).Last().Count + job.Data.Events.Count)
            );
        }
    }

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var models = new List<ModelEstimates>();
        foreach ((Study study, InteractionData[] interactions) in job.Studies.Zip(job.Candidates))
        {
            var search = new ModelSearch(job, study, interactions);
            foreach (Stage stage in search.Stages())
            {
                yield return stage;
            }

            var check = new ModelCheck(job, study, search);
            yield return check.Stage();
            models.Add(new ModelEstimates(job, check));
        }

        foreach (Stage stage in job.Targets.Map.Scan())
        {
            yield return stage;
        }

        foreach (Stage stage in job.Targets.Map.Stages(Mapping(models), results))
        {
            yield return stage;
        }

        new ModelFiles(job, results, models).Write();
        results.Write(new ModelReport(job).Build(models), job.Data.Inputs);
    }

    private MapWork Mapping(List<ModelEstimates> models)
    {
        double cellArea = Math.Pow(job.Targets.Spec.Cell ?? double.NaN, 2);
        FittedTrend[] fits = [.. models.Select(model => model.Fitted)];
        var fitted = new FittedModels(job.Row, SiteGroups.Of(job.Data.Window), job.Trends[0].Data.Covariates, fits, cellArea, job.Spec.Per);

        // The columns take some 20 ns each, and the standard error 1 ns for each two of them.
        double seconds = fits.Sum(fit => fit.Coefficients.Length * (2e-8 + 1e-9 * fit.Coefficients.Length));
        return MapWork.Of("Mapping", ModelPredictor.Name, Packing.Pack(fitted), job.Targets.Map, seconds);
    }
}
