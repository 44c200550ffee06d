using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Indices;

internal sealed class IndicesReport(MapGround ground, Workspace workspace, Station[] stations, string? title)
{
    private const int MostShown = 1000;

    private readonly Report _report = new(
        title ?? $"Bioclimates of {Path.GetFileName(workspace.Data.Table.Name)}",
        $"{stations.Length:N0} {(stations.Length == 1 ? "station" : "stations")} in the classification of Rivas-Martínez. Made by ActorGeo {Product.Version}."
    );

    public Report Build(Setting[] settings, JobSpec resolved)
    {
        Summary();
        Station[] shown = [.. stations.Take(MostShown)];
        _report.Section("Stations");
        if (shown.Length < stations.Length)
        {
            _report.Note(
                $"The table and the diagrams show the first {MostShown:N0} stations; indices.csv has all. Choose others with 'data.where'."
            );
        }

        _report.Table(
            ["Station", "Bioclimate", "Thermotype", "Ombrotype", "Continentality", "Io", "Ic", "Itc", "Tp", "Ios2"],
            shown.Select(
                string[] (station) =>
                    [
                        station.Name,
                        Bioclimate(station.Diagnosis),
                        station.Diagnosis.ThermotypeHorizon,
                        station.Diagnosis.OmbrotypeHorizon ?? "–",
                        station.Diagnosis.Continentality.Name,
                        Display.Fixed(station.Climate.Io, "F2"),
                        Display.Fixed(station.Climate.Ic, "F1"),
                        Display.Fixed(station.Climate.Itc, "F0"),
                        Display.Fixed(station.Climate.Tp, "F0"),
                        Display.Fixed(station.Climate.Ios2, "F2"),
                    ]
            ),
            textColumns: 5
        );
        _report.Section("Ombrothermic diagrams");
        _report.Note(
            "Temperature is red and precipitation blue, with 2 mm as high as 1 °C, so the yellow months are dry: their Io is below 2. "
                + "Above 100 mm the scale is ten times smaller, and the shade darker. Summer is in the middle in both hemispheres."
        );
        _report.Show(FigureSize.Panel, [.. shown.Select(Diagram)]);
        _report.Method(
            "Tp is ten times the sum of the monthly means above 0 °C, and Io is ten times those months' precipitation over Tp; Ios2 is Io of the two warmest summer months. "
                + "Ic is the warmest less the coldest monthly mean. It is ten times the sum of the annual mean and the coldest month's mean maximum and minimum, "
                + "and Itc compensates it for continentality outside the tropics. Ombrotypes, continentality and bioclimates follow the edition of 2004, "
                + "thermotypes and macrobioclimates that of 2008, and summer compensation that of 2011.",
            settings,
            resolved
        );
        return _report;
    }

    private static string Bioclimate(Diagnosis diagnosis) =>
        $"{diagnosis.Macrobioclimate.ToString().ToLowerInvariant()} {diagnosis.Bioclimate}".TrimEnd();

    private static Figure Diagram(Station station) =>
        OmbrothermicDiagram.Draw(
            station.Name,
            station.Climate,
            $"{Display.Fixed(station.Climate.T, "F1")} °C, {Display.Fixed(station.Climate.P, "F0")} mm; {Bioclimate(station.Diagnosis)}",
            $"{station.Diagnosis.ThermotypeHorizon} {station.Diagnosis.OmbrotypeHorizon}"
        );

    private void Summary()
    {
        IGrouping<(string Bioclimate, string Thermotype, string Ombrotype), Station>[] kinds =
        [
            .. stations
                .GroupBy(station =>
                    (Bioclimate(station.Diagnosis), station.Diagnosis.Thermotype.Name, station.Diagnosis.Ombrotype?.Name ?? "–")
                )
                .OrderByDescending(kind => kind.Count()),
        ];
        _report.Section("Diagnosis");
        _report.Paragraph(
            $"{kinds[0].Count():N0} of {stations.Length:N0} {(kinds[0].Count() == 1 ? "is" : "are")} {kinds[0].Key.Bioclimate}, {kinds[0].Key.Thermotype} and {kinds[0].Key.Ombrotype}"
                + (kinds.Length > 1 ? $", the most frequent of the {kinds.Length} combinations found." : ".")
        );
        Maps();
        _report.Table(
            ["Bioclimate", "Thermotype", "Ombrotype", "Stations"],
            kinds.Select(string[] (kind) => [kind.Key.Bioclimate, kind.Key.Thermotype, kind.Key.Ombrotype, $"{kind.Count():N0}"]),
            textColumns: 3
        );
    }

    private void Maps()
    {
        Func<Site, Site> project = workspace.Data.System.To(workspace.System);
        Site[] sites = [.. stations.Select(station => project(workspace.Data.Sites[station.Row]))];
        if (sites.Where(site => site.IsFinite).Distinct().Count() < 2)
        {
            return;
        }

        var image = MapImage.OfStations(sites, workspace.Bounds);
        var drawer = new MapDrawer(ground, image);
        var named = new Reports.Maps.Reading("", [.. image.Shown.Select((_, i) => (double)i)])
        {
            Texts = [.. image.Shown.Select(i => stations[i].Name)],
        };
        Figure Map(string title, Func<Diagnosis, string?> label)
        {
            // A preset's classes keep their colours. Those of other macrobioclimates follow them, in colours that have no order.
            ClassScheme? preset = BioclimatePresets.All.FirstOrDefault(scheme =>
                scheme.Title.Equals(title, StringComparison.OrdinalIgnoreCase)
            );
            string[] known = preset?.Names ?? [];
            string[] others =
            [
                .. stations.Select(station => label(station.Diagnosis)).OfType<string>().Except(known).Order(StringComparer.Ordinal),
            ];
            string[] names = [.. known, .. others];
            int[] colours = [.. preset?.Colours(Palette.Values) ?? [], .. Palette.Unordered(others.Length)];
            int[] classes = [.. image.Shown.Select(i => Array.IndexOf(names, label(stations[i].Diagnosis)))];
            return drawer.Classes(title, classes, names, colours, new() { Readings = [named] });
        }

        _report.Show(
            FigureSize.Wide,
            Map("Bioclimate", Bioclimate),
            Map("Ombrotype", diagnosis => diagnosis.Ombrotype?.Name),
            Map("Thermotype", diagnosis => diagnosis.Thermotype.Name),
            Map("Continentality", diagnosis => diagnosis.Continentality.Name)
        );
    }
}
