namespace ActorGeo.Analyses.Inputs;

/// <summary>A job's settings in words, for its report and for <c>actorgeo check</c>.</summary>
internal static class SettingText
{
    /// <summary>A value, marked as a default unless the job gives its key.</summary>
    public static string Mark(this JobInputs inputs, string key, object value) =>
        inputs.Document.Has(key) ? $"{value}" : $"{value} (default)";

    /// <param name="used">The rows of the data that are used.</param>
    public static Setting[] DataSettings(this JobInputs inputs, Workspace workspace, int used)
    {
        PlaceTable data = workspace.Data;
        string sampled = string.Join(", ", data.Covariates!.Sampled);
        return
        [
            new(
                "Data",
                $"{used:N0} of the {data.Table.RowCount:N0} rows of {data.Table.Name}, at ({data.X}, {data.Y}) in {inputs.Mark("data.crs", data.System.Name)}"
            ),
            new("Working system", inputs.Mark("crs", workspace.System.IsPlanar ? "plain planar numbers" : workspace.System.Name)),
            .. sampled.Length > 0 ? [new Setting("Sampled at the sites", sampled)] : Array.Empty<Setting>(),
        ];
    }
}
