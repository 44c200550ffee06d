using ActorGeo.Analyses.Surfaces;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>The maps that only bioclimatic indices give: the bioclimates, and the changes under a what-if.</summary>
internal sealed class BioclimateSections(SurfaceMap map, Report report)
{
    private MapDrawer Maps => map.Drawer.Maps;

    public void Write(WhatIf? whatIf)
    {
        if (map.Shape.Bioclimates > 0)
        {
            report.Section("Mediterranean bioclimate");
            string[] names = SurfaceSchema.Bioclimates;
            new ClassSection(map, report).Write(
                new("bioclimate", names, SurfaceSchema.BioclimateColours, map.Row.Bioclimates, map.Row.LikeliestBioclimate),
                new() { Readings = [.. map.Drawer.Probabilities(names, map.Row.Bioclimates)] },
                null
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
            string Share(int column) => Display.Percent(map.Supported.Digest.Sums[map.Row.Changes[i][column]] / map.Supported.Count);
            double[] changes = map.Drawn.Layer(map.Row.Changes[i].First);
            string[] names = response.Classes!.Names;
            double[][] after = [.. names.Select((_, c) => map.Drawn.Layer(map.Row.ShiftedClasses[i][c]))];
            report.Paragraph(
                $"The expected share of the {map.SupportedNoun} whose {response.Classes.Title} by {response.Name} changes is {Share(0)}: "
                    + $"{Share(1)} pass to a class of lower {response.Name}, and {Share(2)} to one of higher."
            );
            IEnumerable<Reading> then = map.Drawer.Probabilities([.. names.Select(name => $"then {name}")], map.Row.ShiftedClasses[i]);
            var extras = new MapExtras { Readings = [new("changes class", changes) { IsProbability = true }, .. then] };
            report.Show(
                FigureSize.Wide,
                Maps.Continuous(
                    $"{response.Name}: probability of a change of class",
                    changes,
                    ColourScale.Risk,
                    extras with
                    {
                        Caption = "Probability",
                    }
                ),
                Maps.Classes(
                    $"{response.Name}: most probable class after the change",
                    ClassSection.Likeliest(after).Classes,
                    names,
                    response.Classes.Colours(Maps.Style.Values),
                    extras
                )
            );
        }

        report.Note("Every month at every station is shifted alike. This is arithmetic on today's climate, not a climate projection.");
    }
}
