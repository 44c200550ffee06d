using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Sampling;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes;

/// <summary>Leave-one-out by reweighting the draws; and by a shorter refit, for the rows whose weights are unstable.</summary>
internal sealed class LeaveOneOutStages(BayesJob job)
{
    /// <summary>The limit that Vehtari et al. (2024) recommend.</summary>
    public const double MostParetoK = 0.7;

    /// <summary>Refits may together cost as much as the main fit, or this if it is more.</summary>
    private const double RefittingSeconds = 20;

    private const int MostRefits = 50;

    /// <summary>One row's predictive needs far fewer draws than the parameters' tails do.</summary>
    private const int DrawsOfOneRow = 1000;

    private readonly Workload _workload = new(job);

    /// <summary>For each observation, each response. A row that was refitted keeps the Pareto k of its weights.</summary>
    public Verdict[][] Verdicts { get; } = new Verdict[job.Data.Count][];

    /// <summary>The places of the rows that were refitted.</summary>
    public int[] Refitted { get; private set; } = [];

    public void Restore(Verdict[][] verdicts, int[] refitted)
    {
        verdicts.CopyTo(Verdicts, 0);
        Refitted = refitted;
    }

    public bool IsUnstable(int place) => ParetoK(place) > MostParetoK && !Refitted.Contains(place);

    /// <param name="rule">A few draws that serve most stations; null to use all.</param>
    public IEnumerable<Stage> Stages(PosteriorData posterior, RuleData? rule)
    {
        int[] stations = [.. Enumerable.Range(0, job.Data.Count)];
        if (rule is not null)
        {
            yield return Reweighting(posterior.At(rule), stations);
            stations = Array.FindAll(stations, place => !double.IsNaN(ParetoK(place)));
            if (stations.Length == 0)
            {
                yield break;
            }

            int count = Math.Min(job.DrawCount, DrawsOfOneRow);
            posterior = posterior.At(new(Draws.EvenlySpaced(count, job.DrawCount), null));
        }

        Stage reweighting = Reweighting(posterior, stations);
        yield return reweighting;

        McmcSpec main = job.Spec.Mcmc;
        var shorter = new McmcSpec
        {
            Chains = 1,
            Warmup = Math.Min(main.Warmup, 500),
            Draws = Math.Clamp(job.DrawCount / 4, Math.Min(job.DrawCount, 200), DrawsOfOneRow),
        };
        double affordable = Math.Max(RefittingSeconds, _workload.SamplingSeconds(main)) / _workload.SamplingSeconds(shorter);
        Refitted =
        [
            .. Enumerable
                .Range(0, job.Data.Count)
                .Where(place => ParetoK(place) is > MostParetoK and < double.PositiveInfinity)
                .OrderByDescending(ParetoK)
                .Where(CanBeLeftOut)
                .Take((int)Math.Clamp(affordable, 1, MostRefits)),
        ];
        if (Refitted.Length == 0)
        {
            yield break;
        }

        const string Title = "Refitting unstable rows";
        var refits = new PosteriorSampling(job, shorter, Array.ConvertAll(Refitted, Others), RandomUse.RefittedRows);
        foreach (Stage stage in refits.Stages(Title))
        {
            yield return stage with
            {
                Title = Title,
            };
        }

        yield return reweighting with
        {
            Title = Title,
            Units = Refitted.Length,
            UnitInput = unit => Packing.Pack(new StationBlock([Refitted[unit]], refits.Posterior(unit).Draws)),
            Fold = (unit, outputs) =>
            {
                Verdict[] refitted = Packing.Unpack<Verdict[][]>(outputs[0])[0];
                Verdicts[Refitted[unit]] =
                [
                    .. refitted.Zip(Verdicts[Refitted[unit]], (now, before) => now with { ParetoK = before.ParetoK }),
                ];
            },
        };
    }

    private Stage Reweighting(PosteriorData posterior, int[] stations)
    {
        int[][] blocks = _workload.LeaveOneOutTiles(stations.Length, posterior.DrawCount).Cut(stations);
        return new()
        {
            Title = "Leave-one-out",
            Worker = WorkerKind.Tile,
            Kernel = LeaveOneOutKernel.Name,
            Input = Packing.Pack(posterior),
            Units = blocks.Length,
            UnitInput = unit => Packing.Pack(new StationBlock(blocks[unit], null)),
            Fold = (unit, outputs) =>
            {
                foreach ((int place, Verdict[] verdicts) in blocks[unit].Zip(Packing.Unpack<Verdict[][]>(outputs[0])))
                {
                    Verdicts[place] = verdicts;
                }
            },
        };
    }

    /// <summary>The greatest of a row's responses; NaN where none was fitted.</summary>
    public double ParetoK(int place) => Verdicts[place].Max(verdict => verdict.ParetoK);

    private int[] Others(int place) => [.. Enumerable.Range(0, job.Data.Count).Where(other => other != place)];

    /// <summary>A row may be all that fixes a coefficient, as the only one of its level is.</summary>
    public bool CanBeLeftOut(int place) =>
        job.Responses.All(response =>
        {
            SpatialModel rest = response.Model.Subset(Others(place));
            return rest.Sites.Length >= rest.Design.Length + 2
                && new OrthonormalBasis([.. rest.Design, rest.Response]).FirstDependent is null;
        });
}
