using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Averaging;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>A way from a model to results at the targets: kriging, or simulation.</summary>
internal interface IMapping
{
    Cost Cost { get; }

    /// <summary>The most that its stages added to the diagonal of a correlation matrix.</summary>
    double Jitter { get; }

    /// <summary>For the report's section on the method.</summary>
    string Method { get; }

    /// <summary>They follow the map's scan.</summary>
    IEnumerable<Stage> Stages(AveragedModel[] models, ResultFolder results);

    /// <summary>Adds to the report what only this way gives.</summary>
    void Show(Report report);
}
