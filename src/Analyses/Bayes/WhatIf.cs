using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes;

/// <summary>What a shift of the monthly normals does to the responses that are bioclimatic indices with classes.</summary>
/// <remarks>
/// At a station the change in an index is arithmetic. Elsewhere the months are not known, so it is regressed on the index and its
/// terms, and what the regression leaves is noise. That is exact for a change that is the same everywhere.
/// </remarks>
internal sealed class WhatIf
{
    public WhatIf(BayesJob job, WhatIfSpec spec)
    {
        PlaceTable table = job.Workspace.Data;
        static bool IsIndex(string name) => MonthlyClimate.Indices.ContainsKey(name);
        Responses = [.. job.Responses.Where(response => response is { Classes: not null, IsLinked: false } && IsIndex(response.Name))];
        job.Inputs.Refuse(
            ("what_if", spec is { Degrees: 0, RainPercent: 0 }, "give a change, as in {degrees: 2, rain_percent: -10}."),
            ("what_if.degrees", !(Math.Abs(spec.Degrees) <= 20), "give from -20 to 20."),
            ("what_if.rain_percent", spec.RainPercent is not (>= -99 and <= 500), "give from -99 to 500: -10 is a tenth less rain."),
            ("what_if", job.Spec.Targets is null, "this maps changes at 'targets'. Add them, or remove this key."),
            (
                "what_if",
                Responses.Count == 0,
                "it needs a response that is a bioclimatic index with classes, as in {formula: log(io) ~ altitude, classes: ombrotype}."
            ),
            (
                "what_if",
                !table.Monthly.HasTemperatures,
                $"it shifts the monthly columns t01 to t12 and p01 to p12, which {table.Table.Name} lacks. Give the normals as 'data'."
            ),
            (
                "what_if",
                job.Covariates.Numbers.Any(IsIndex),
                "an index that is a term of a formula cannot be shifted. List it as an earlier response."
            )
        );
        Description =
            $"{(spec.Degrees < 0 ? "" : "+")}{Display.Number(spec.Degrees)} °C and {(spec.RainPercent < 0 ? "" : "+")}{Display.Number(spec.RainPercent)}% rain";
        var variables = new Variables([.. Responses.Select(response => response.Name)], []);
        Frame Under(ClimateShift shift) => variables.Read(table, job.Data.Rows, job.Workspace.System, shift);
        (Frame before, Frame after) = (Under(new(0, 1)), Under(new(spec.Degrees, 1 + spec.RainPercent / 100)));
        Shifts = Responses.ToDictionary(response => response, response => Regress(response, before, after));
    }

    public IReadOnlyList<Response> Responses { get; }

    public IReadOnlyDictionary<Response, Shift> Shifts { get; }

    public string Description { get; }

    private static Shift Regress(Response response, Frame before, Frame after)
    {
        double[] changes = response.Values(after);
        Vectors.AddScaled(changes, -1, response.Values(before));
        if (after.RowsWhere(place => double.IsNaN(changes[place])) is { } rows)
        {
            throw new InputException(
                $"{after.Source}, {rows}: {response.Name} has no value under 'what_if', since a month is missing or none is above 0 °C. Complete the rows, or remove them."
            );
        }

        var basis = new OrthonormalBasis([.. response.Model.Design[..response.Design.FixedCount], response.Model.Response]);
        double[] coefficients = new double[response.Design.FixedCount + 1],
            rest = basis.Residual(changes, coefficients);
        basis.ToCoefficients(coefficients);
        (double n, int p) = (changes.Length, coefficients.Length);
        return new(
            [.. coefficients[..^1], .. new double[response.Model.Covariates + 1 - p]],
            1 + coefficients[^1],
            Vectors.Dot(rest, rest) / (n - p) * (1 + p / n)
        );
    }
}
