namespace ActorGeo.Formats.Tables;

/// <summary>What a job says about a table, where the file itself could leave a doubt.</summary>
internal sealed record TableOptions
{
    /// <summary>The job's key for the table, for messages.</summary>
    public string Key { get; init; } = "data";

    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>A workbook's sheet, or a GeoPackage's layer.</summary>
    public string? Part { get; init; }

    /// <summary>A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    /// <summary>The line of the column names, from 1.</summary>
    public int? Header { get; init; }

    /// <summary>Whether a file of polygons is read for its attributes, with a row for each feature and no coordinates.</summary>
    public bool OfPolygons { get; init; }

    public Action<string> Warn { get; init; } = _ => { };
}
