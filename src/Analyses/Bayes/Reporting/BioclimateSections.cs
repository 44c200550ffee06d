using ActorGeo.Analyses.Surfaces;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>The maps that only bioclimatic indices give: the bioclimates, and the changes under a what-if.</summary>
internal sealed class BioclimateSections(SurfaceOutput output, Report report)
{
    private readonly SurfaceDigest _drawn = output.Drawn;
    private readonly MapDrawer _maps = MapSections.Drawer(output.Plan, output.Drawn.Image);

    public void Write(WhatIf? whatIf)
    {
        if (output.Plan.HasBioclimates)
        {
            report.Section("Mediterranean bioclimate");
            new ClassSection(output, _maps, report).Write(
                "bioclimate",
                SurfacePlan.Bioclimates,
                output.Totals.Bioclimates,
                result => result.Bioclimates,
                bounds: null
            );
            report.Note(
                "Io and Ic together decide these. They hold only where the summer is dry: elsewhere the climate is not Mediterranean, whatever the map says."
            );
        }

        if (whatIf is not null)
        {
            WriteChanges(whatIf);
        }
    }

    private void WriteChanges(WhatIf whatIf)
    {
        report.Section($"With {whatIf.Description}");
        foreach ((int i, Response response) in whatIf.Responses.Index())
        {
            string Share(int column) => Display.Percent(output.Totals.Changes[i][column] / output.Totals.Count);
            int leading = TargetResult.ChangeColumns.Length;
            double[] changes = _drawn.Layer(r => r.Changes[i][0]);
            string[] names = response.Classes!.Names;
            report.Paragraph(
                $"The expected share of the {output.Plan.Targets.Set.Noun} whose {response.Classes.Title} by {response.Name} changes is {Share(0)}: "
                    + $"{Share(1)} pass to a class of lower {response.Name}, and {Share(2)} to one of higher."
            );
            report.Show(
                FigureSize.Wide,
                _maps.Probe([
                    ("changes class", changes),
                    .. names.Select((name, c) => ($"then {name}", _drawn.Layer(r => r.Changes[i][leading + c]))),
                ]),
                _maps.Continuous($"{response.Name}: probability of a change of class", changes, Palette.Uncertainty, new(0, 1)),
                _maps.Classes(
                    $"{response.Name}: most probable class after the change",
                    _drawn.Likeliest(r => r.Changes[i][leading..]),
                    names
                )
            );
        }

        report.Note("Every month at every station is shifted alike. This is arithmetic on today's climate, not a climate projection.");
    }
}
