using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Analyses.Fits;

/// <summary>Reads and checks one model of a job.</summary>
internal delegate IFittedKind ModelOpener(JobInputs inputs, FittedSpec spec, Workspace workspace);

/// <summary>One of a job's models. A job without variants has one, whose name is empty.</summary>
internal sealed record Variant(string Name, IFittedKind Model)
{
    /// <summary>Opens each, on the rows that all of them can use, and with the classes that any of them gives a response.</summary>
    public static Variant[] Open(JobInputs inputs, ModelOpener open)
    {
        var job = (FittedSpec)inputs.Document.Spec;
        Formula[] own = Parse(inputs, job);
        var workspace = new Workspace(inputs, job);
        if (inputs.Document.Variants.Count == 0)
        {
            return [new("", open(inputs, job, workspace))];
        }

        Draft[] drafts = [.. inputs.Document.Variants.Select(variant => Draft.Of(variant.Key, new(inputs, variant.Value)))];
        string[] Names(Draft draft) => [.. draft.Formulas.Select(formula => formula.Response).Order(StringComparer.Ordinal)];
        if (drafts.FirstOrDefault(draft => !Names(draft).SequenceEqual(Names(drafts[0]))) is { } odd)
        {
            throw inputs.Error(
                $"variants.{odd.Name}.responses",
                $"it models {Spelling.List(Names(odd))}, but '{drafts[0].Name}' models {Spelling.List(Names(drafts[0]))}. "
                    + "Scores compare models of the same responses: give each variant all of them."
            );
        }

        ExcludeIncompleteRows(inputs, workspace, drafts);
        Dictionary<string, ClassesSpec> classes = SharedClasses(inputs, drafts);
        foreach ((Formula formula, ResponseSpec response) in own.Zip(job.ListResponses()).Where(pair => pair.Second.Classes is not null))
        {
            classes.TryAdd(formula.Response, response.Classes!);
        }

        Variant Opened(Draft draft)
        {
            FittedSpec spec = draft.Spec.WithClasses(draft.Formulas.Select(formula => classes.GetValueOrDefault(formula.Response)));
            return new(draft.Name, Within(draft.Name, () => open(draft.Inputs, spec, workspace)));
        }

        return Array.ConvertAll(drafts, Opened);
    }

    private static Formula[] Parse(JobInputs inputs, FittedSpec spec) =>
        FormulaResponse.Parse(inputs, spec.ListResponses().Select(response => response.Formula));

    private static T Within<T>(string variant, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InputException or InvalidDataException)
        {
            throw new InputException($"{fault.Message} (In the variant '{variant}'.)", fault);
        }
    }

    /// <summary>
    /// A row that lacks a covariate of one variant is left out of all, since scores on different rows cannot be compared.
    /// </summary>
    private static void ExcludeIncompleteRows(JobInputs inputs, Workspace workspace, Draft[] drafts)
    {
        int[] LackingRows(Draft draft)
        {
            Frame covariates = FormulaColumns.Of(draft.Formulas, workspace.Data).Read(workspace.Data, workspace.Rows, workspace.System);
            return [.. covariates.Rows.Where((_, place) => covariates.Lacks(place) is not null)];
        }

        int[][] lacking = Array.ConvertAll(drafts, draft => Within(draft.Name, () => LackingRows(draft)));
        IEnumerable<int> ofAll = lacking.Aggregate((IEnumerable<int>)lacking[0], (rows, own) => rows.Intersect(own));
        int[] ofSome = [.. lacking.SelectMany(rows => rows).Except(ofAll).Order()];
        inputs.Drop(workspace.Data.Table.Name, ofSome, "a covariate of some variant is missing, and all are fitted to the same rows");
        workspace.Exclude(ofSome);
    }

    private static Dictionary<string, ClassesSpec> SharedClasses(JobInputs inputs, Draft[] drafts)
    {
        var classes = new Dictionary<string, ClassesSpec>();
        foreach (Draft draft in drafts)
        {
            foreach ((Formula formula, ResponseSpec response) in draft.Formulas.Zip(draft.Spec.ListResponses()))
            {
                if (
                    response.Classes is { } own
                        && !classes.TryAdd(formula.Response, own) && JobWriter.ToJson(own) != JobWriter.ToJson(classes[formula.Response])
                )
                {
                    throw inputs.Error(
                        $"variants.{draft.Name}.responses",
                        $"the classes of {formula.Response} differ from those of an earlier variant. Give them once: the "
                            + "variants share them."
                    );
                }
            }
        }

        return classes;
    }

    private sealed record Draft(string Name, JobInputs Inputs, FittedSpec Spec, Formula[] Formulas)
    {
        public static Draft Of(string name, JobInputs inputs)
        {
            var spec = (FittedSpec)inputs.Document.Spec;
            return new(name, inputs, spec, Within(name, () => Parse(inputs, spec)));
        }
    }
}
