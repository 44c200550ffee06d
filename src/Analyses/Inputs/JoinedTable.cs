using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The data with the columns of <c>data.join</c>. It keeps its own rows, in their order.</summary>
internal static class JoinedTable
{
    private const string Key = "data.join";

    public static Table Of(JobInputs inputs, Table data, JoinSpec join, string[] missing)
    {
        var reading = new TargetsSpec
        {
            Missing = missing,
            Sheet = join.Sheet,
            Layer = join.Layer,
            Header = join.Header,
            Separator = join.Separator,
            Decimal = join.Decimal,
            Encoding = join.Encoding,
        };
        Table other = inputs.ReadTable(Key, join.File, reading);
        int Column(Table table, string name, string key, string remedy = "") =>
            table.Find(name)
            ?? throw inputs.Error(
                $"{Key}.{key}",
                $"{table.Name} has no column '{name}'. {Spelling.Suggest(name, table.Headers, "columns")}{remedy}"
            );
        int by = Column(data, join.By, "by");
        int to = join.To is null
            ? Column(other, join.By, "by", $" If it has another name there, give that as '{Key}.to'.")
            : Column(other, join.To, "to");

        int[] partners = TableJoin.Partners(data, by, other, to);
        int[] alone = [.. Enumerable.Range(0, data.RowCount).Where(row => partners[row] < 0)];
        if (alone.Length == data.RowCount)
        {
            throw inputs.Error(
                $"{Key}.by",
                $"no row of {data.Name} has a partner in {other.Name}: the first has '{data.Excerpt(0, by)}', and the first there "
                    + $"'{other.Excerpt(0, to)}'. Name columns that hold the same codes."
            );
        }

        if (alone.Length > 0)
        {
            string[] keys = [.. alone.Select(row => $"'{data.Excerpt(row, by)}'").Distinct()];
            inputs.Warn(
                $"{data.Name}: {alone.Length:N0} of the {data.RowCount:N0} rows found no partner in {other.Name}, and lack its columns: "
                    + $"{JobInputs.RowList(alone)}. Their '{data.Headers[by]}' is {Spelling.List(keys)}. Correct it, or add them there."
            );
        }

        string Locate(int row) => partners[row] < 0 ? data.Locate(row) : $"{data.Locate(row)}, joined to {other.Locate(partners[row])}";
        return TableJoin.Beside(data, other, partners, to, Locate);
    }
}
