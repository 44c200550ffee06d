using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

/// <summary>How a job's posterior is sampled and validated: with the field observed, or latent.</summary>
internal interface IPosteriorFit
{
    ValidationPlan Plan { get; }

    /// <summary>For each of <see cref="ValidationPlan.Points"/>, each response. Empty when the job wants no validation.</summary>
    Verdict[][] Verdicts { get; }

    /// <summary>The same by leave-one-out, which runs beside any other method, for its elpd.</summary>
    Verdict[][] LeftOut { get; }

    /// <summary>The places without which leave-one-out has fitted the model again.</summary>
    int[] Refitted { get; }

    /// <summary>Null unless the draws were weighed.</summary>
    SelectionData? Selection { get; }

    /// <summary>Every draw of the parameters, once they are sampled or restored.</summary>
    PosteriorData All { get; }

    /// <summary>The draws from which the maps are made, once the fit is validated.</summary>
    PosteriorData Predictive { get; }

    /// <summary>Of the validation.</summary>
    IEnumerable<string> Warnings { get; }

    /// <param name="isWhole">Whether the map and the job's own overhead count, or only the fit and its validation.</param>
    Cost Cost(bool isWhole);

    /// <summary>There are none if the draws are restored.</summary>
    IEnumerable<Stage> Sample();

    IEnumerable<Stage> Validate();

    /// <summary>Some draws, and the numbers among them of so many that are equally probable.</summary>
    (PosteriorData Draws, int[] Members) Ensemble(int count);

    double SecondsPerTarget(int draws);

    Tiling Tiles(int targets, int draws);

    FitContent Save();

    void Restore(FitContent saved);
}
