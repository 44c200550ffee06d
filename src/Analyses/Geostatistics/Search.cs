using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>
/// Which observations each prediction uses, and what one costs. The rates are fixed, so the cuts depend on the job alone.
/// </summary>
internal sealed class Search
{
    /// <summary>Beyond this many values, the one factorisation and each target's solve take too long.</summary>
    public const int MostGlobal = 5000;

    /// <summary>The same for a model that the job does not name, with times or on the sphere, where no patches speed a map up.</summary>
    private const int MostChosen = 1500;

    private const int MostNeighbours = 1000,
        DefaultNeighbours = 64;

    private readonly Survey _survey;

    /// <summary>Each of an average's models has its own kriging system.</summary>
    private readonly int _models;

    /// <summary>The size of a typical kriging system.</summary>
    private readonly double _order;

    /// <param name="isUsed">Whether the job predicts anything from the data.</param>
    public Search(Survey survey, ModelledSpec job, FitPlan fit, bool isUsed)
    {
        var spec = job as MappingSpec;
        _models = fit.ModelCount;
        (_survey, _order, Description) = (survey, survey.Entries, "all observations");
        (int? count, double? radius, int responses) = (spec?.Neighbours, spec?.Radius, survey.Responses.Length);
        int most = MostNeighbours / responses,
            terms = survey.Responses.Max(response => response.Observed.Design.Length);
        if (!isUsed && (count ?? radius) is not null)
        {
            throw survey.Inputs.Error(
                count is null ? "radius" : "neighbours",
                "nothing in this job is predicted from neighbours. Remove this key."
            );
        }

        if (count > most || count < terms)
        {
            throw survey.Inputs.Error(
                "neighbours",
                $"give from {Math.Max(1, terms)} to {most}: at least the coefficients of a trend, which is estimated among them, and at most {MostNeighbours} for all responses together."
            );
        }

        survey.Inputs.Refuse(("radius", radius is not null && survey.Times is not null, "with times, give 'neighbours' alone."));
        bool? adapt = (job as KrigeSpec)?.Adapt;
        bool canAdapt =
            isUsed && job is KrigeSpec { Block: null } && (count ?? radius) is null && fit.Neighbours is not null && survey.IsFlat;
        survey.Inputs.Refuse(
            (
                "adapt",
                adapt == true && !canAdapt,
                "it takes one response and a model with a sill, kriged at points or in validation, without 'block', 'neighbours' or 'radius'. Remove this key, or those."
            )
        );
        bool approximates =
            (isUsed || job is SimulateSpec)
            && (count ?? radius) is null
            && (job.Vecchia is not null || adapt == true || survey.Entries > (survey.IsFlat || !fit.IsChoice ? MostGlobal : MostChosen));
        if (approximates && fit.Neighbours is int nearest)
        {
            (Neighbourhood, _order) = (
                new(nearest, IsVecchia: true, Adapts: canAdapt && (adapt ?? fit.IsChoice)),
                Surroundings.Levels(survey.Entries, nearest).Sum(level => level.Count)
            );
            Description =
                $"Vecchia's approximation: the {nearest} nearest observations and sparser ones around them, with one trend from all";
            return;
        }

        if (job.Vecchia is not null && !fit.IsVecchia)
        {
            throw survey.Inputs.Error(
                "vecchia",
                "neither a likelihood nor the kriging of this job would use it. Remove this key, or ask for 'fit: ml'."
            );
        }

        if (!isUsed || (radius is null && survey.Entries <= MostGlobal && !(count < survey.Responses.Max(response => response.Count))))
        {
            return;
        }

        Neighbourhood local = new(
            count ?? (radius is null ? Math.Min(most, Math.Max(DefaultNeighbours, 4 * terms)) : most),
            radius ?? double.PositiveInfinity
        );
        var search = new NeighbourSearch(new NeighbourTree(radius is null ? [] : survey.Data.Positions), local);
        int[] found = radius is null
            ? [local.Count]
            : Array.ConvertAll(survey.Data.Positions.At(Samples.Thin(survey.Data.Count, 200)), site => search.Around(site).Length);
        (Neighbourhood, _order) = (local, responses * found.Average());
        Description =
            (count is null && radius is not null ? "all observations" : $"the {local.Count} nearest observations")
            + (radius is double r ? $" within {Display.Number(r, 6)}" : "");
        if (count is null && found.Max() == local.Count)
        {
            survey.Inputs.Warnings.Add(
                (
                    radius is null
                        ? $"{survey.Entries:N0} observed values are more than the {MostGlobal:N0} that one kriging system takes"
                        : "The radius holds more observations than a neighbourhood takes"
                ) + $", so each prediction uses the nearest {local.Count}. Set 'neighbours' to choose the number."
            );
        }
    }

    /// <summary>Null when every observation is used.</summary>
    public Neighbourhood? Neighbourhood { get; }

    public string Description { get; }

    /// <summary>The observations in a typical kriging system.</summary>
    public int Order => (int)_order;

    /// <summary>What one kriging system holds.</summary>
    public long Bytes => _models * ((long)(_order * _order * (Neighbourhood is null ? 4 : 50)) + 200L * _survey.Entries);

    /// <summary>What comes before the first prediction.</summary>
    public double SetUpSeconds =>
        _models
        * Neighbourhood switch
        {
            null => FactorisationSeconds(_order),
            { Adapts: true } => 1.8e-5 * _survey.Entries,
            { IsVecchia: true } => (_survey.IsFlat ? 1e-5 : 2.5e-5) * _survey.Entries,
            _ => 4e-7 * _survey.Entries,
        };

    public static double FactorisationSeconds(double order) => 3e-5 + 1.5e-9 * order * order + 7e-12 * order * order * order;

    /// <param name="nodes">Of the target's support.</param>
    public double SecondsPerTarget(int nodes = 1) =>
        _models
        * (
            _survey.Responses.Length * (1e-9 * _order * nodes + 2e-11 * _order * _order)
            + (Neighbourhood is null ? 1e-7 : 1e-6 + (_survey.IsFlat ? 1e-9 : 1e-8) * _order * _order + 1.5e-11 * _order * _order * _order)
        );
}
