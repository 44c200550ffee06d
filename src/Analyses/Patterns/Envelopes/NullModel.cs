using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>What an envelope's simulations are drawn from: a rearrangement of the events, or a process with given parameters.</summary>
internal sealed class NullModel
{
    private const string Key = "null_model";

    private static readonly Dictionary<string, string> OwnModels = new()
    {
        ["csr"] = "complete spatial randomness",
        ["inhomogeneous"] = "an inhomogeneous Poisson process",
        ["random-labelling"] = "random labelling",
        ["toroidal-shift"] = "random toroidal shifts",
    };

    public NullModel(EventData data, EnvelopeSpec spec, SummaryFunction[] functions, Study[] studies)
    {
        ProcessSpec process = spec.NullModel;
        Title = OwnModels.GetValueOrDefault(process.Family) ?? $"the {ProcessFamily.Title(process.Family)} process";
        if (OwnModels.ContainsKey(process.Family))
        {
            CheckOwn(data, spec, functions);
            return;
        }

        if (process is { Family: "poisson", Lambda: null } && studies is [var only])
        {
            process = process with { Lambda = only.Pattern.Count / data.Window.Area };
        }

        (Process, Recipe recipe) = new ProcessReader(data.Inputs, data.Plane, data.Workspace.Data.System).Read(
            Key,
            process,
            [.. OwnModels.Keys]
        );
        Seconds = recipe.Seconds;
        if (recipe.Types == 1 && functions.Any(function => function.Cross))
        {
            throw data.Inputs.Error(Key, "a cross-type function needs a process with two types, such as multi-strauss or linked-cox.");
        }
    }

    /// <summary>To follow "under".</summary>
    public string Title { get; }

    /// <summary>With any parameters.</summary>
    public string Description => Process is null ? Title : ProcessReader.Describe(Process);

    /// <summary>Null for a model that is made from the events.</summary>
    public ProcessData? Process { get; }

    /// <summary>The time to draw one pattern.</summary>
    public double Seconds { get; }

    /// <summary>The job's null model; or, where it names none, the one that its functions imply.</summary>
    /// <remarks>
    /// An inhomogeneous function asks whether events interact beyond a varying intensity. Its estimate is biased by that variation, so
    /// among uniform patterns the function of an inhomogeneous Poisson pattern is an outlier more often than not.
    /// </remarks>
    public static ProcessSpec Implied(JobInputs inputs, EnvelopeSpec spec, SummaryFunction[] functions)
    {
        ILookup<bool, string> inhomogeneous = functions.ToLookup(function => function.Inhomogeneous, function => function.Name);
        if (!inhomogeneous[true].Any())
        {
            return spec.NullModel;
        }

        if (inputs.Document.Has(Key))
        {
            if (spec is { NullModel.Family: "csr", Simulations: > 0 })
            {
                inputs.Warn(
                    $"{inhomogeneous[true].First()} is tested against uniform events, so a varying intensity alone can make it significant. "
                        + $"To test for interaction, remove '{Key}', which then is 'inhomogeneous'."
                );
            }

            return spec.NullModel;
        }

        if (inhomogeneous[false].Any() && spec.Simulations > 0)
        {
            inputs.Warn(
                $"{inhomogeneous[true].First()} implies an inhomogeneous Poisson null model, so {string.Join(" and ", inhomogeneous[false])} "
                    + "is tested against that too, and not against complete spatial randomness. For that test, give it a job of its own."
            );
        }

        return new() { Family = "inhomogeneous" };
    }

    private static void CheckOwn(EventData data, EnvelopeSpec spec, SummaryFunction[] functions)
    {
        string family = spec.NullModel.Family;
        foreach ((string name, _) in ProcessReader.Given(spec.NullModel))
        {
            data.Inputs.Forbid($"{Key}.{name}", $"'{family}' has no parameters.");
        }

        bool twoTypes =
            functions.All(function => function.Cross)
            && (family == "random-labelling" || spec.Types?.From.Equals(spec.Types.To, StringComparison.OrdinalIgnoreCase) != true);
        data.Inputs.Refuse(
            (
                Key,
                family is "random-labelling" or "toroidal-shift" && !twoTypes,
                "it changes only how two types lie to each other. Ask for cross-type functions alone, between two types."
            ),
            (
                Key,
                family == "toroidal-shift" && !data.Window.IsRectangle,
                "only a rectangle can be wrapped into a torus. Give a rectangle inside the region as the window, or use 'random-labelling' or 'inhomogeneous'."
            )
        );
    }
}
