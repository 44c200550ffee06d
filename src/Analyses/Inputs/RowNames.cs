using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using MessagePack;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The codes and the names of a file's rows, where it has them. Rows count from 0.</summary>
[MessagePackObject]
internal sealed record RowNames([property: Key(0)] string[]? Ids, [property: Key(1)] string[]? Names)
{
    private const int LongestName = 40;

    public static RowNames None { get; } = new(null, null);

    /// <summary>For measurements through time, the time of each row that was read.</summary>
    [Key(2)]
    public string[]? Times { get; init; }

    /// <summary>The columns that end a table of results.</summary>
    [IgnoreMember]
    public string[] Headers => [.. Columns.Select(column => column.Header)];

    [IgnoreMember]
    private IEnumerable<(string Header, string[]? Texts)> Columns =>
        new[] { ("id", Ids), ("name", Names), ("time", Times) }.Where(column => column.Item2 is not null);

    /// <param name="id">The column that the job names, if any.</param>
    public static RowNames Of(Table table, int? id = null, int? name = null)
    {
        string[]? Read(int? column) => column is int c ? [.. Enumerable.Range(0, table.RowCount).Select(row => table.Label(row, c))] : null;
        return new(Read(id ?? table.GuessPlain(ColumnNames.RowCode)), Read(name ?? table.GuessPlain(ColumnNames.Station)));
    }

    /// <summary>A row's texts under <see cref="Headers"/>.</summary>
    public string[] Texts(int row) => (Ids ?? Names ?? Times) is null ? [] : [.. Columns.Select(column => column.Texts![row])];

    /// <summary>Its name, or else its code; empty if it has neither.</summary>
    public string Title(int row) =>
        Display.Shortened(Names?[row] is { Length: > 0 } name ? name : Ids?[row] ?? "", LongestName).ReplaceLineEndings(" ");

    /// <summary>As "Navacerrada (row 57)", or as "rows 3, 57" where there are no names.</summary>
    public string List(IEnumerable<int> rows)
    {
        int[] all = [.. rows];

        // A code that only counts the rows says nothing more.
        bool IsNamed(int row) => Title(row) is { Length: > 0 } title && title != $"{row + 1}";
        return all.Any(IsNamed)
            ? Spelling.List([.. all.Select(row => IsNamed(row) ? $"{Title(row)} (row {row + 1})" : $"row {row + 1}")])
            : JobInputs.RowList(all);
    }
}
