using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The variables that a job's formulas use, at some places. A missing number is NaN, and a missing level is null.</summary>
/// <param name="Source">The file, for messages.</param>
/// <param name="Rows">Each place's row in that file, or its cell, from 0.</param>
/// <param name="Sites">In the working system.</param>
internal sealed record Frame(
    string Source,
    int[] Rows,
    Site[] Sites,
    IReadOnlyDictionary<string, double[]> Numbers,
    IReadOnlyDictionary<string, string?[]> Levels
)
{
    public int Count => Rows.Length;

    /// <summary>Of all the rows of the file.</summary>
    public RowNames Names { get; init; } = RowNames.None;

    /// <summary>For a job on the sphere, the sites there; otherwise null.</summary>
    public Site[]? OnSphere { get; init; }

    /// <summary>The sites between which distances are measured.</summary>
    public Site[] Positions => OnSphere ?? Sites;

    /// <summary>The same places at one time.</summary>
    public Frame At(double time) =>
        this with
        {
            Sites = Array.ConvertAll(Sites, site => site.At(time)),
            OnSphere = OnSphere is null ? null : Array.ConvertAll(OnSphere, site => site.At(time)),
        };

    public Frame Subset(int[] places) =>
        new(
            Source,
            Rows.At(places),
            Sites.At(places),
            Numbers.ToDictionary(column => column.Key, column => column.Value.At(places)),
            Levels.ToDictionary(column => column.Key, column => column.Value.At(places))
        )
        {
            Names = Names,
            OnSphere = OnSphere?.At(places),
        };

    /// <summary>What a place lacks, or null.</summary>
    public string? Lacks(int place) =>
        !Sites[place].IsFinite
            ? (double.IsNaN(Sites[place].T) ? "the time" : "a coordinate")
            : Numbers.FirstOrDefault(column => double.IsNaN(column.Value[place])).Key
                ?? Levels.FirstOrDefault(column => column.Value[place] is null).Key;

    /// <summary>The rows, as the user counts them, of the places where something holds; null if there is none.</summary>
    public string? RowsWhere(Func<int, bool> condition)
    {
        int[] rows = [.. Enumerable.Range(0, Count).Where(condition).Select(place => Rows[place])];
        return rows.Length == 0 ? null : Names.List(rows);
    }
}
