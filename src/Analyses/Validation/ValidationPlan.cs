using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Validation;

/// <summary>What a job's <c>validate</c> asks for: which points are predicted, and from which.</summary>
internal sealed class ValidationPlan
{
    private const int DefaultFolds = 10;

    /// <param name="read">Reads the usable rows of a table like the data's.</param>
    public ValidationPlan(
        JobInputs inputs,
        ValidationSpec spec,
        Workspace workspace,
        Frame data,
        IEnumerable<FormulaResponse> responses,
        Func<PlaceTable, Frame> read,
        RandomStream random
    )
    {
        if (new object?[] { spec.Method, spec.Folds ?? spec.Blocks, spec.File }.Count(choice => choice is not null) != 1)
        {
            throw inputs.Error("validate", "choose one of loo, none, {folds: k}, {blocks: size} and {file: held-out.csv}.");
        }

        (Points, IsWanted, IsLeaveOneOut) = (data, spec.Method != "none", spec.Method == "loo");
        Method = IsWanted ? "leave-one-out cross-validation" : "none";
        if (spec.File is { } file)
        {
            (Points, Method) = (
                read(new PlaceTable(inputs, "validate", file, new TargetsSpec { Layer = spec.Layer }, workspace.Data)),
                $"the held-out points of {file}"
            );
            workspace.RequireNear(file.Path, Box.Around(Points.Sites));
            double[][] columns = [.. responses.SelectMany(response => response.Design.Columns(Points))];
            if (Points.RowsWhere(place => columns.Any(column => double.IsNaN(column[place]))) is { } rows)
            {
                throw new InputException($"{file}, {rows}: a factor has a level that the data lacks. Correct or remove those rows.");
            }
        }
        else if (spec.Method is null)
        {
            Folds = Validation.Folds.Deal(data.Sites, spec.Folds ?? DefaultFolds, spec.Blocks, random);
            Method =
                Folds.Length > 1
                    ? $"{Folds.Length}-fold cross-validation{(spec.Blocks is double size ? $" in blocks of side {Display.Number(size)}" : "")}"
                    : throw inputs.Error(
                        "validate.blocks",
                        "one block holds all the data. Use smaller blocks; the unit is that of the working system."
                    );
        }
    }

    public bool IsWanted { get; }

    public bool IsLeaveOneOut { get; }

    public string Method { get; }

    /// <summary>The points that are predicted: the data, or the held-out file's.</summary>
    public Frame Points { get; }

    /// <summary>The places of each fold; none unless the data is dealt into folds.</summary>
    public int[][] Folds { get; } = [];

    /// <summary>The places that are predicted together, with their fold, or −1 when they are predicted from all the data.</summary>
    public IEnumerable<(int Fold, int[] Places)> Groups =>
        Folds.Length > 0 ? Folds.Index()
        : IsWanted ? [(-1, [.. Enumerable.Range(0, Points.Count)])]
        : [];
}
