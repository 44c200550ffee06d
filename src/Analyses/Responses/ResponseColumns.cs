using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Analyses.Responses;

/// <summary>Reads the responses of some formulas, on the data's scale and under their names, beside their covariates.</summary>
internal sealed class ResponseColumns(IReadOnlyList<Formula> formulas, Variables covariates)
{
    public Frame Read(PlaceTable table, int[] rows, CoordinateSystem working)
    {
        ILookup<bool, string> sources = formulas
            .SelectMany(formula => formula.Subject.Variables("numeric"))
            .ToLookup(variable => variable.Function == "factor", variable => variable.Column);
        string[] factors = [.. covariates.Factors.Union(formulas.SelectMany(formula => formula.Groups))];
        Frame all = (covariates.With(sources[false]) with { Factors = [.. factors.Union(sources[true])] }).Read(
            table,
            rows,
            working
        );

        // The columns that only went into a response are left out, so that a row without them lacks that response alone.
        var evaluator = new Evaluator(all, coordinates: false);
        Dictionary<string, double[]> numbers = formulas.ToDictionary(
            formula => formula.Response,
            formula => evaluator.Bind(formula.Subject)(all)
        );
        foreach (string name in covariates.Numbers)
        {
            numbers.TryAdd(name, all.Numbers[name]);
        }

        return all with { Numbers = numbers, Levels = factors.ToDictionary(name => name, name => all.Levels[name]) };
    }
}
