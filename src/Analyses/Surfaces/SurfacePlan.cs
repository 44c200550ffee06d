using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>What a job maps, and where.</summary>
/// <param name="IsPosterior">Whether its results have spatial effects and pairs of classes.</param>
internal sealed record SurfacePlan(
    Workspace Workspace,
    Site[] Stations,
    IReadOnlyList<FormulaResponse> Responses,
    UsableTargets Targets,
    SmoothGrid? Smooth,
    bool IsPosterior
)
{
    public static string[] Bioclimates { get; } = [.. MediterraneanBioclimate.All.Select(bioclimate => bioclimate.Name)];

    /// <summary>Whether a result describes the mean over a block or a polygon.</summary>
    public bool AreBlocks { get; init; }

    public bool HasBioclimates { get; init; }

    /// <summary>The responses that a what-if changes.</summary>
    public IReadOnlyList<FormulaResponse> Shifted { get; init; } = [];

    /// <summary>The responses that have classes.</summary>
    public IReadOnlyList<FormulaResponse> Classified { get; } = [.. Responses.Where(response => response.Classes is not null)];

    /// <summary>Each two of <see cref="Classified"/> whose classes are given in pairs.</summary>
    public IEnumerable<(FormulaResponse First, FormulaResponse Second)> Pairs =>
        TargetResult.PairsOf(IsPosterior ? Classified.Count : 0).Select(pair => (Classified[pair.First], Classified[pair.Second]));
}
