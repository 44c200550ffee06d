using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Geostatistics.Exploration;

/// <summary>A numeric column at the rows that have a position.</summary>
/// <param name="Values">NaN where it is missing, or holds a word.</param>
internal sealed record ExploredColumn(string Name, double[] Values)
{
    public double[] Present { get; } = [.. Values.Where(double.IsFinite)];

    public ColumnSummary Summary => field ??= ColumnSummary.Of(Values);
}

/// <summary>A row that looks like an error.</summary>
/// <param name="Row">In its file, from 0.</param>
/// <param name="Variable">Null when the fault is in the row's position.</param>
internal sealed record Suspect(int Row, string? Variable, string Reason, string Detail);

/// <summary>The data of an <c>explore</c> job. Little is refused, since finding faults is its purpose.</summary>
internal sealed class ExploredData
{
    private const int MostVariables = 200;

    public ExploredData(JobInputs inputs, ExploreSpec spec)
    {
        Workspace = new Workspace(inputs, spec);
        (PlaceTable places, Table table) = (Workspace.Data, Workspace.Data.Table);
        Frame located = Samples.Complete(inputs, new Variables([], []).Read(places, Workspace.Rows, Workspace.System));
        bool IsNumeric(int column) => HoldsNumbers(table, column, located.Rows);
        bool IsCoordinate(int column) => table.Headers[column] == places.X || table.Headers[column] == places.Y;
        int?[] naming = [.. new[] { spec.Data.Id, spec.Data.Name }.OfType<string>().Select(name => table.Find(name))];
        bool IsIdentifier(int column) =>
            naming.Contains(column) || ColumnNames.Identifiers.Contains(ColumnNames.Plain(table.Headers[column]));
        int[] columns = spec.Variables is { } names
            ? [.. names.Select(name => places.Column(name, "'variables'")).Distinct()]
            :
            [
                .. Enumerable
                    .Range(0, table.Headers.Count)
                    .Where(column => !IsCoordinate(column) && !IsIdentifier(column))
                    .Where(column => table.Headers[column].Length > 0 && IsNumeric(column)),
            ];
        int text = Array.FindIndex(columns, column => !IsNumeric(column) && located.Rows.Any(row => table.TryNumber(row, column) is null));
        inputs.Refuse(
            (
                "variables",
                columns.Length > MostVariables,
                $"there are {columns.Length} of them, and the limit is {MostVariables}. Name the ones to explore."
            ),
            (
                "variables",
                text >= 0,
                $"'{table.Headers[columns.ElementAtOrDefault(text)]}' holds mostly text. Name only numeric columns, or list a missing-value code under 'data.missing'."
            )
        );

        // The rows x and y of the summary are the coordinates, so another column of such a name must give way.
        string Name(int column) => table.Headers[column] + (table.Headers[column] is "x" or "y" ? " (column)" : "");
        columns = [.. columns.Where(column => !(IsCoordinate(column) && table.Headers[column] is "x" or "y"))];
        double?[][] cells = [.. columns.Select(column => places.Measurements.TryRead(column, located.Rows))];
        Words = [.. columns.SelectMany((column, i) => Unread(table, column, Name(column), located.Rows, cells[i]))];
        Frame = located with
        {
            Numbers = cells
                .Index()
                .ToDictionary(column => $"{column.Index}", column => Array.ConvertAll(column.Item, cell => cell ?? double.NaN)),
        };
        Frame = spec.Data.Duplicates is { } rule ? Samples.MergeDuplicates(inputs, Frame, rule) : Frame;
        Columns = [.. columns.Select((column, i) => new ExploredColumn(Name(column), Frame.Numbers[$"{i}"]))];
        Site[] read = [.. Frame.Rows.Select(row => places.Sites[row])];
        Coordinates = [new("x", [.. read.Select(site => site.X)]), new("y", [.. read.Select(site => site.Y)])];
        if (Columns.FirstOrDefault(column => column.Present.Any(value => Math.Abs(value) > 1e60)) is { } vast)
        {
            throw new InputException(
                $"{table.Name}, {Frame.RowsWhere(place => Math.Abs(vast.Values[place]) > 1e60)}: {vast.Name} is beyond 1e60. List that code under 'data.missing'."
            );
        }
    }

    public Workspace Workspace { get; }

    /// <summary>The rows that are used, with their sites in the working system.</summary>
    public Frame Frame { get; }

    public RowNames Names => Workspace.Data.Names;

    public ExploredColumn[] Columns { get; }

    /// <summary>As they were read, in the file's own system.</summary>
    public ExploredColumn[] Coordinates { get; }

    /// <summary>The cells of numeric columns that hold a word, or are censored and have no stand-in.</summary>
    public Suspect[] Words { get; }

    /// <summary>Tells whether numbers outnumber words in some rows of a column. A censored cell counts as neither.</summary>
    private static bool HoldsNumbers(Table table, int column, int[] rows)
    {
        IReadOnlyDictionary<int, CensoredValue> censored = table.Censored(column);
        int numbers = 0;
        int words = 0;
        foreach (int row in rows)
        {
            double? cell = table.TryNumber(row, column);
            numbers += cell is null or double.NaN ? 0 : 1;
            words += cell is null && !censored.ContainsKey(row) ? 1 : 0;
        }

        return numbers > words || (words == 0 && table.IsNumeric(column) && rows.Any(censored.ContainsKey));
    }

    /// <param name="cells">As they were read, at each of the rows.</param>
    private static IEnumerable<Suspect> Unread(Table table, int column, string name, int[] rows, double?[] cells)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (cells[i] is null)
            {
                yield return new(rows[i], name, "text among numbers", $"'{table.Text(rows[i], column)}' is taken as missing");
            }
            else if (cells[i] is double.NaN && table.Censored(column).TryGetValue(rows[i], out CensoredValue censored))
            {
                string reason = censored.Kind == Censoring.Above ? "above detection" : "below detection";
                yield return new(rows[i], name, reason, $"'{table.Text(rows[i], column)}' is left out, since it has no stand-in");
            }
        }
    }
}
