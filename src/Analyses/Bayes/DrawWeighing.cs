using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Bayes;

/// <summary>One fit, and the places that it will predict.</summary>
/// <param name="Rows">The observations to which the draws were fitted, when not all.</param>
/// <param name="Places">All of them, or a sample.</param>
internal sealed record FitInUse(PosteriorData Posterior, int[]? Rows, TileData Places);

/// <summary>The stages that find, for each of some fits, a few weighted draws that predict as all of its draws do.</summary>
internal sealed class DrawWeighing(BayesJob job, IReadOnlyList<FitInUse> fits)
{
    /// <summary>The places of a map or a validation from which the probes are chosen.</summary>
    public const int MostPlaces = 4000;

    private const string Title = "Weighing draws";

    private readonly SelectionData?[] _selections = new SelectionData?[fits.Count];

    /// <summary>Null for a fit whose draws were not weighed.</summary>
    public SelectionData? this[int fit] => _selections[fit];

    /// <summary>Probing costs what a few panels of targets do, and a batch needs a few draws.</summary>
    public static bool IsWorthwhile(BayesJob job, int places) =>
        !job.Spec.AllDraws && places > 2 * DrawSelection.ProbeCount && job.DrawCount >= 4 * DrawSelection.Batches;

    public IEnumerable<Stage> Stages()
    {
        int[] weighed = [.. Enumerable.Range(0, fits.Count).Where(fit => IsWorthwhile(job, fits[fit].Places.Count))];
        if (weighed.Length == 0)
        {
            yield break;
        }

        int[][] batches = [.. Enumerable.Range(0, DrawSelection.Batches).Chunk(new Workload(job).BatchesPerUnit)];
        List<StoredBatch>[] measured = Array.ConvertAll(weighed, _ => new List<StoredBatch>());
        var measuring = new Stage
        {
            Title = Title,
            Worker = WorkerKind.Tile,
            Kernel = ProbeKernel.Name,
            Input = Packing.Pack(Array.ConvertAll(weighed, fit => Plan(fits[fit]))),
            Units = weighed.Length * batches.Length,
            UnitInput = unit => Packing.Pack(new ProbeUnit(unit / batches.Length, batches[unit % batches.Length], [])),
            Fold = (unit, outputs) => measured[unit / batches.Length].AddRange(Packing.Unpack<StoredBatch[]>(outputs[0])),
        };
        yield return measuring;

        yield return measuring with
        {
            Units = weighed.Length,
            UnitInput = unit => Packing.Pack(new ProbeUnit(unit, [], [.. measured[unit]])),
            Fold = (unit, outputs) => _selections[weighed[unit]] = Packing.Unpack<SelectionData>(outputs[0]),
        };
    }

    private ProbePlan Plan(FitInUse fit)
    {
        Site[] sites = fit.Places.Places.ToSites();
        SpatialModel[] models = [.. job.Responses.Select(response => fit.Rows is null ? response.Model : response.Model.Subset(fit.Rows))];
        IEnumerable<int[]> pairs = (job.Surface?.Row.PairsOfResponses ?? []).Select(int[] (pair) => [pair.First, pair.Second]);
        return new(
            fit.Posterior,
            fit.Rows,
            TileData.Of(sites, fit.Places.Covariates, DrawSelection.ChooseProbes(models, sites, fit.Places.Covariates)),
            [.. pairs.Append([.. job.Bioclimate.Order()]).Where(pair => pair.Length == 2).DistinctBy(pair => (pair[0], pair[1]))]
        );
    }
}
