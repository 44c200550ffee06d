using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Decides whether a table's places are in a column of WKT.</summary>
internal static class GeometryColumn
{
    /// <summary>The table with that column's points as x and y: if the job names it, or if nothing else could be the coordinates.</summary>
    /// <param name="data">The data, whose names for the coordinates this table may share.</param>
    public static Table Expand(JobInputs inputs, string key, Table table, TableSpec spec, PlaceTable? data)
    {
        int? column = null;
        if (spec.Geometry is { } name)
        {
            string own = $"{key}.geometry";
            inputs.Refuse((own, table.Geometry is not null, $"{table.Name} has points of its own. Remove this key."));
            column =
                table.Find(name)
                ?? throw inputs.Error(own, $"{table.Name} has no column '{name}'. {Spelling.Suggest(name, table.Headers, "columns")}");
        }
        else if (table.Geometry is null && WktColumn.Find(table) is int found && !HasCoordinates(table, spec, data))
        {
            column = found;
        }

        return column is null ? table : WktColumn.Points(table, column.Value, new() { Key = key, Warn = inputs.Warn });
    }

    private static bool HasCoordinates(Table table, TableSpec spec, PlaceTable? data)
    {
        CoordinateName[] names = [.. table.Headings.Select(CoordinateName.Of).OfType<CoordinateName>()];
        bool Has(Axis axis, string? given) => given is not null ? table.Find(given) is not null : names.Any(name => name.Axis == axis);
        return (Has(Axis.X, spec.X) && Has(Axis.Y, spec.Y)) || (data is not null && Has(Axis.X, data.X) && Has(Axis.Y, data.Y));
    }
}
