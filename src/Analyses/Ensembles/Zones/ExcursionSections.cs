using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The report's maps of the excursion sets, and of the first kept realisations.</summary>
internal sealed class ExcursionSections(SurfaceMap surface, MapResult map, BoundSide[] sides, int kept, int drawn)
{
    private const int MostMaps = 6;

    /// <summary>A bound is drawn if its band holds this share of the map.</summary>
    private const double Visible = 0.01;

    public void Write(Report report)
    {
        BoundSide[] bounds = [.. sides.Where(side => side.IsAbove)];
        if (bounds.Length > 0)
        {
            WriteExcursions(report, bounds);
        }

        if (drawn > 0)
        {
            int first = ExcursionPredictor.SetColumn(bounds.Length);
            MapSections.WriteRealisations(
                report,
                surface,
                map,
                [.. surface.Responses.Select((_, j) => new Columns(first + j * kept, drawn))]
            );
        }
    }

    private void WriteExcursions(Report report, BoundSide[] bounds)
    {
        double Share(int bound, int set) => (double)map.CountOf(ExcursionPredictor.InSet(bound, set)) / map.Count;
        string Value(int bound) => Display.Number(surface.Responses[bounds[bound].Response].Classes!.Breaks[bounds[bound].Bound], 6);
        string Name(int bound) => surface.Responses[bounds[bound].Response].Name;
        int[] crossed = [.. Enumerable.Range(0, bounds.Length).Where(bound => Math.Max(Share(bound, 0), Share(bound, 2)) < 1)];
        report.Section("Where the class boundaries lie");
        report.Paragraph(
            crossed.Length == 0
                ? "With 95% probability, no class boundary crosses the map."
                : "With 95% probability, the whole of the region marked as above a bound is above it; and likewise the region below. "
                    + "The boundary may lie anywhere in the band between them. That asks far more than 95% at each place, so the "
                    + "band is wide."
        );
        if (crossed.Length == 0)
        {
            return;
        }

        MapDrawer maps = surface.Drawer.Over(map.Image);
        Figure Draw(int bound) =>
            maps.Classes(
                $"{Name(bound)}: where it crosses {Value(bound)}",
                Array.ConvertAll(map.Layer(ExcursionPredictor.SetColumn(bound)), set => double.IsNaN(set) ? -1 : (int)set - 1),
                [$"all below {Value(bound)}", "either side", $"all at least {Value(bound)}"],
                maps.Style.Values.Steps(ExcursionPredictor.Sets.Length)
            );
        int[] shown =
        [
            .. crossed.Where(bound =>
                Share(bound, 1) >= Visible
            ).DefaultIfEmpty(crossed[0]).OrderByDescending(bound => Share(bound, 1)).Take(MostMaps).Order(),
        ];
        report.Show(shown.Length is 1 or 2 or 4 ? FigureSize.Wide : FigureSize.Panel, Array.ConvertAll(shown, Draw));
        report.Table(
            ["Response", "Bound", "All below", "Either side", "All above"],
            crossed.Select(
                string[] (bound) => [Name(bound), Value(bound), .. Enumerable.Range(0, 3).Select(set => Display.Percent(Share(bound, set)))]
            )
        );
    }
}
