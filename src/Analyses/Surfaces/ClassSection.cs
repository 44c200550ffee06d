using ActorGeo.Analyses.Maps;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>A set of classes, and where a target's row has them.</summary>
/// <param name="Subject">What is classified.</param>
internal sealed record MappedClasses(string Subject, string[] Names, int[] Colours, Columns Probabilities, Columns Likeliest);

/// <summary>The table and the maps of one set of classes.</summary>
internal sealed class ClassSection(SurfaceMap map, Report report)
{
    /// <summary>A class that nowhere reaches this probability gets no map.</summary>
    private const double Visible = 0.05;

    /// <summary>At each drawn place, the most probable class and its probability; −1 and NaN where there is no result.</summary>
    /// <param name="layers">For each class, its probabilities.</param>
    public static (int[] Classes, double[] Probabilities) Likeliest(double[][] layers)
    {
        double[] greatest = [.. layers[0]];
        int[] classes = Array.ConvertAll(greatest, p => double.IsNaN(p) ? -1 : 0);
        for (int c = 1; c < layers.Length; c++)
        {
            for (int place = 0; place < greatest.Length; place++)
            {
                if (layers[c][place] > greatest[place])
                {
                    greatest[place] = layers[c][place];
                    classes[place] = c;
                }
            }
        }

        return (classes, greatest);
    }

    /// <param name="extras">Of the map of the most probable class.</param>
    /// <param name="bounds">A class's span in words; null if it has none, or if that is its name.</param>
    public void Write(MappedClasses classes, MapExtras extras, Func<int, string>? bounds)
    {
        (string subject, string[] names, _, Columns probabilities, Columns likeliest) = classes;
        MapTotals totals = map.Supported;
        string Share(double count) => Display.Percent(count / totals.Count);
        int Leads(int c) => totals.CountOf(SurfaceSchema.MostProbable(likeliest, c));
        double Peak(int c) => totals.Range(probabilities[c]).High;
        int[] visible = [.. Enumerable.Range(0, names.Length).Where(c => Peak(c) >= Visible || Leads(c) > 0)];
        IEnumerable<string> leading = visible
            .Where(c => Leads(c) > 0)
            .OrderByDescending(Leads)
            .Take(3)
            .Select(c => $"“{names[c]}” at {Share(Leads(c))}");
        string answer =
            $"Of the {totals.Count:N0} {map.SupportedNoun}, the most probable class{(map.AreBlocks ? " of the mean" : "")} is "
                + $"{string.Join(", ", leading)}. "
            + $"At {Share(totals.CountOf(SurfaceSchema.ConfidentlyMapped(likeliest)))} of them, its probability is {SurfaceSchema.Confident} or more.";
        report.Paragraph(answer);
        MapSections.NoteExtrapolation(map, report);
        if (map.AreBlocks)
        {
            report.Note(
                "Each probability is the chance that the mean over a whole block or polygon falls in a class. It is not the share of its area in that "
                    + "class: a district whose mean is surely dry may still hold humid places."
            );
        }

        string[] Span(Func<string> text) => bounds is null ? [] : [text()];
        report.Table(
            ["Class", .. Span(() => subject), "Expected share", "Most probable at", "Highest probability"],
            visible.Select(
                string[] (c) =>
                    [names[c], .. Span(() => bounds!(c)), Share(totals.Digest.Sums[probabilities[c]]), Share(Leads(c)), $"{Peak(c):0.00}"]
            ),
            textColumns: bounds is null ? 1 : 2
        );
        if (visible.Length < names.Length)
        {
            report.Note($"Below {Visible} everywhere, and so not drawn: {string.Join(", ", names.Where((_, c) => !visible.Contains(c)))}.");
        }

        Draw(classes, extras, visible);
    }

    private void Draw(MappedClasses classes, MapExtras extras, int[] visible)
    {
        MapDrawer maps = map.Drawer.Maps;
        double[][] layers = [.. classes.Names.Select((_, c) => map.Drawn.Layer(classes.Probabilities[c]))];
        (int[] likeliest, double[] greatest) = Likeliest(layers);
        var plain = new MapExtras { Readings = extras.Readings, Caption = "Probability" };
        report.Show(
            FigureSize.Wide,
            maps.Classes($"{classes.Subject}: most probable class", likeliest, classes.Names, classes.Colours, extras),
            maps.Continuous(
                $"{classes.Subject}: chance that this class is wrong",
                Array.ConvertAll(greatest, p => 1 - p),
                ColourScale.Risk,
                plain
            )
        );
        report.Heading("Probability of each class");
        report.Show(
            visible.Length is 2 or 4 ? FigureSize.Wide : FigureSize.Panel,
            [
                .. visible.Select(c =>
                    maps.Continuous($"{classes.Subject}: probability of {classes.Names[c]}", layers[c], ColourScale.Probability, plain)
                ),
            ]
        );
    }
}
