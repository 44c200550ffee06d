using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Ensembles;

/// <summary>
/// Something that a job asks of its map as a whole, which takes the joint models and not only each target's distribution.
/// </summary>
internal interface IMapQuestion
{
    Cost Cost { get; }

    Setting Setting { get; }

    /// <summary>They follow the map's.</summary>
    IEnumerable<Stage> Stages(Ensemble ensemble, ResultFolder results);

    void Write(Report report);
}
