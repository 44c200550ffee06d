using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Patterns;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <summary>The Dirichlet tiles of each study, cut to the window.</summary>
internal static class Tessellation
{
    /// <summary>More tiles than this would be drawn as a blot.</summary>
    private const int MaxDrawn = 10_000;

    /// <summary>Writes dirichlet.csv, and returns the maps.</summary>
    public static Figure[] Write(ResultFolder results, EventData data, string[] headers, IReadOnlyList<Study> studies)
    {
        using CsvWriter csv = results.Csv("dirichlet.csv", [.. headers, "point", "x", "y", "area", "wkt"]);
        results.Locate("dirichlet.csv", data.Plane.System, "area");
        var figures = new List<Figure>();
        foreach (Study study in studies)
        {
            Region.Part[] tiles = [.. Dirichlet.Tiles(study.Events.Sites, data.Window.Bounds).Select(data.Plane.Region.Within)];
            foreach ((int row, Region.Part tile) in study.Events.Rows.Zip(tiles))
            {
                csv.Write(study.Row(row + 1, data.Workspace.Data.Sites[row].X, data.Workspace.Data.Sites[row].Y, tile.Area, tile.Text));
            }

            if (tiles.Length <= MaxDrawn && figures.Count < ReportParts.MaxStudies)
            {
                var drawer = new MapDrawer(data.Plane.Ground with { Outline = [.. tiles.SelectMany(tile => tile.Rings)] }, null);
                figures.Add(
                    drawer.Points(study.Title("Dirichlet tessellation"), [.. study.TypeNames.Zip(study.Pattern.Types)], (_, _) => 0.7)
                );
            }
        }

        return [.. figures];
    }
}
