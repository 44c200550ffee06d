using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Variograms;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>A model that was fitted, beside what was free in it.</summary>
/// <param name="IsRaised">Whether its nugget was raised afterwards, to the variance of rows that share a site.</param>
internal sealed record Candidate(CovarianceModel Template, ModelFit Fit, bool IsRaised = false)
{
    public PowerScale Scale { get; init; } = PowerScale.Plain;

    /// <summary>In an average, the posterior probability of its class; otherwise NaN.</summary>
    public double Weight { get; init; } = double.NaN;

    public CovarianceModel Model => Fit.Model;

    public bool IsSpatial => Template.Structures.Any(structure => !structure.Family.IsNoise);

    public string Name =>
        !IsSpatial
            ? "non-spatial regression"
            : string.Join(
                " + ",
                Template.Structures.Select(structure => (structure.IsAnisotropic ? "anisotropic " : "") + NameOf(structure))
            );

    public static string NameOf(Structure structure) =>
        structure.Time is { } time ? $"{structure.Family.Name} × {time.Family.Name} in time"
        : structure.Speed != 0 ? $"metric {structure.Family.Name}"
        : structure.Family.Name;
}

/// <summary>All that the fitting of a job's models gives.</summary>
/// <param name="Best">The candidate that the fit has chosen itself; null if that is left to their comparison.</param>
/// <param name="Deviances">Of a fit to many observations: those of the candidates, on one sample of the terms.</param>
/// <param name="Average">Null unless the job averages over models.</param>
internal sealed record VariogramFit(Candidate[] Candidates, int? Best = null, double[]? Deviances = null, AveragedModel[]? Average = null);

/// <summary>A <see cref="Candidate"/> as a saved fit holds it.</summary>
[MessagePackObject]
internal sealed record CandidateData(
    [property: Key(0)] CovarianceData Template,
    [property: Key(1)] AveragedData Model,
    [property: Key(2)] double Criterion,
    [property: Key(3)] bool HasConverged,
    [property: Key(4)] bool IsRaised
)
{
    public static CandidateData Of(Candidate one) =>
        new(
            CovarianceData.Of(one.Template),
            AveragedData.Of(new(one.Model, one.Scale, one.Weight)),
            one.Fit.Criterion,
            one.Fit.HasConverged,
            one.IsRaised
        );

    public Candidate ToCandidate()
    {
        AveragedModel one = Model.ToModel();
        return new(Template.ToModel(), new(one.Model, Criterion, HasConverged), IsRaised) { Scale = one.Scale, Weight = one.Weight };
    }
}

/// <summary>A <see cref="VariogramFit"/> as a saved fit holds it.</summary>
[MessagePackObject]
internal sealed record VariogramFitData(
    [property: Key(0)] CandidateData[] Candidates,
    [property: Key(1)] int? Best,
    [property: Key(2)] double[]? Deviances,
    [property: Key(3)] AveragedData[]? Average
)
{
    public static VariogramFitData Of(VariogramFit fit) =>
        new(Array.ConvertAll(fit.Candidates, CandidateData.Of), fit.Best, fit.Deviances, fit.Average?.Select(AveragedData.Of).ToArray());

    public VariogramFit ToFit() =>
        new(Array.ConvertAll(Candidates, one => one.ToCandidate()), Best, Deviances, Average?.Select(one => one.ToModel()).ToArray());
}
