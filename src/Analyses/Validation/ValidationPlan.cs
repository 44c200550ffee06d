using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Validation;

/// <summary>What a job's <c>validate</c> asks for: which points are predicted, and from which.</summary>
internal sealed class ValidationPlan
{
    private const int DefaultFolds = 10;

    private const int MostStationsInTurn = 100;

    /// <summary>Each of these rows costs a whole fit.</summary>
    private const int MostRefittedRows = 200;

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
        spec = spec is { Refit: true, Method: null, Folds: null, Blocks: null, File: null, Last: null }
            ? spec with
            {
                Folds = DefaultFolds,
            }
            : spec;
        bool leavesStations = spec.Method == "stations" && spec.Blocks is null;
        object?[] choices = [spec.Method, leavesStations ? null : spec.Folds ?? spec.Blocks, spec.File, spec.Last];
        if (choices.Count(choice => choice is not null) != 1)
        {
            throw inputs.Error(
                "validate",
                "choose one of loo, stations, none, {folds: k}, {blocks: size}, {last: k} and {file: held-out.csv}."
            );
        }

        inputs.Refuse(
            (
                "validate.refit",
                spec.Refit == true && (spec.Method == "none" || spec.File is not null),
                "it goes with folds, blocks or loo. Remove it."
            ),
            (
                "validate.refit",
                spec is { Refit: true, Method: "loo" } && data.Count > MostRefittedRows,
                $"leave-one-out refits at most {MostRefittedRows} rows, and there are {data.Count:N0}. Use {{folds: 10, refit: true}}."
            )
        );
        Points = data;
        Written = workspace.Data.Sites;
        System = workspace.Data.System;
        Ground = Cartography.Ground(inputs, workspace);
        IsWanted = spec.Method != "none";
        Refits = spec.Refit == true;
        IsLeaveOneOut = spec.Method == "loo" && !Refits;
        Method = IsWanted ? "leave-one-out cross-validation" : "none";
        if (spec.File is { } file)
        {
            var heldOut = new PlaceTable(inputs, "validate", file, new TargetsSpec { Layer = spec.Layer }, workspace.Data);
            if (workspace.Data.Time is { } time && heldOut.Time is null)
            {
                throw new InputException($"{file} has no column '{time.Name}'. Held-out rows need their times, under that name.");
            }

            Points = read(heldOut);
            Written = heldOut.Sites;
            System = heldOut.System;
            Method = $"the held-out points of {file}";
            workspace.RequireNear(file.Path, Box.Around(Points.Sites));
            double[][] columns = [.. responses.SelectMany(response => response.Design.Columns(Points))];
            if (Points.RowsWhere(place => columns.Any(column => double.IsNaN(column[place]))) is { } rows)
            {
                throw new InputException($"{file}, {rows}: a factor has a level that the data lacks. Correct or remove those rows.");
            }
        }
        else if (spec.Method == "loo" && Refits)
        {
            Folds = [.. Enumerable.Range(0, data.Count).Chunk(1)];
        }
        else if (leavesStations)
        {
            int stations = data.Sites.DistinctBy(site => site.Place()).Count();
            int folds = spec.Folds ?? (stations <= MostStationsInTurn && !Refits ? stations : DefaultFolds);
            Folds = Validation.Folds.OfStations(data.Sites, folds, random);
            Method = Folds.Length == stations ? "leaving out each station in turn" : $"leaving out whole stations, in {Folds.Length} folds";
        }
        else if (spec.Last is int last)
        {
            double[] times = [.. data.Sites.Select(site => site.T).Distinct().Order()];
            inputs.Refuse(
                ("validate.last", data.Names.Times is null, "this needs 'data.time'."),
                ("validate.last", last > times.Length - 2, $"the data has {times.Length} times, and two must be left. Leave out fewer.")
            );
            int[] latest = [.. Enumerable.Range(0, data.Count).Where(place => data.Sites[place].T >= times[^last])];
            Folds = [latest];
            Method = $"forecasting the last {(last > 1 ? $"{last} times" : "time")} from the earlier ones";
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

        Method += Refits ? " with the model fitted again each time" : "";
        Signature = $"{JobWriter.ToJson(spec)} {(spec.File is null ? "" : inputs.Package.Hashes[spec.File.Path])} "
            + ContentAddress.Of(Packing.Pack(Folds));
    }

    public bool IsWanted { get; }

    /// <summary>Whether each row is predicted from the others by the fit to all of them.</summary>
    public bool IsLeaveOneOut { get; }

    /// <summary>Whether the job asks for a new fit without each fold.</summary>
    public bool Refits { get; }

    /// <summary>It is the same for two jobs on the same data only if they validate alike.</summary>
    public string Signature { get; }

    public string Method { get; }

    /// <summary>The points that are predicted: the data, or the held-out file's.</summary>
    public Frame Points { get; }

    /// <summary>For each row of their file, its coordinates as the file gives them.</summary>
    public Site[] Written { get; }

    /// <summary>Of those coordinates.</summary>
    public CoordinateSystem System { get; }

    public MapGround Ground { get; }

    /// <summary>The places of each fold; none unless the data is dealt into folds.</summary>
    public int[][] Folds { get; } = [];

    /// <summary>The places that are predicted together, with their fold, or −1 when they are predicted from all the data.</summary>
    public IEnumerable<(int Fold, int[] Places)> Groups =>
        Folds.Length > 0 ? Folds.Index()
        : IsWanted ? [(-1, [.. Enumerable.Range(0, Points.Count)])]
        : [];

    /// <summary>Room for each point's verdicts. A point that is in no fold keeps these, which say that nothing was observed.</summary>
    public Verdict[][] NewVerdicts(int responses) =>
        [.. Enumerable.Repeat<Verdict[]>([.. Enumerable.Repeat(Verdict.None, responses)], IsWanted ? Points.Count : 0)];
}
