using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>Finds the summary functions that an <c>envelope</c> job asks for, and checks that its other keys suit them.</summary>
internal static class FunctionReader
{
    /// <returns>The names as the job spells them, and the function of each.</returns>
    public static (string[] Names, SummaryFunction[] Functions) Read(JobInputs inputs, EnvelopeSpec spec)
    {
        bool typed = spec.Types is not null || spec.LIndex is not null,
            varies = spec.Intensity is not null || spec.NullModel.Family == "inhomogeneous";
        string[] names = spec.Functions ?? [new SummaryFunction(Summary.L, typed, varies).Name];
        inputs.Refuse(("functions", names.Contains(SpaceTimeJob.Function), "Kst needs times. Name their column as 'data.time'."));
        string[] known = [.. SummaryFunction.All.Select(function => function.Name), SpaceTimeJob.Function];
        SummaryFunction[] functions =
        [
            .. names.Select(name =>
                SummaryFunction.Find(name)
                ?? throw inputs.Error(
                    "functions",
                    $"'{name}' is not known. {Spelling.Suggest(name, known, "functions")}"
                )
            ),
        ];
        bool cross = functions.Any(function => function.Cross);
        inputs.Refuse(
            ("functions", functions.Length == 0 || functions.Distinct().Count() < functions.Length, "list at least one, and none twice."),
            ("functions", cross && !typed, "a cross-type function needs 'types: {column, from, to}'."),
            (
                "types",
                spec.Types is not null && (!cross || spec.LIndex is not null),
                "it serves the cross-type functions, such as Kcross, and not 'l_index'. To analyse one type, use 'data.where'."
            ),
            (
                "functions",
                spec.LIndex is not null && functions.Any(function => function is not { Kind: Summary.L, Cross: true }),
                "the L-index needs Lcross, Lcross.inhom or both, and no other function."
            ),
            (
                "variance",
                spec.Variance && (spec.Correction != "isotropic" || !functions.Contains(new(Summary.K))),
                "these estimates are for the function K with the isotropic correction. Ask for both."
            )
        );
        return (names, functions);
    }
}
