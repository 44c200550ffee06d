using ActorGeo.Analyses.Maps;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The maps and the table of one set of classes.</summary>
internal sealed class ClassSection(SurfaceMap map, MapDrawer maps, Report report)
{
    /// <summary>A class that nowhere reaches this probability gets no map.</summary>
    private const double Visible = 0.05;

    private static readonly Interval Probability = new(0, 1);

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

    /// <param name="subject">What is classified.</param>
    /// <param name="bounds">A class's span in words, if it has one.</param>
    public void Write(string subject, string[] names, Columns probabilities, Columns likeliest, Func<int, string>? bounds)
    {
        MapResult totals = map.Totals;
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
            $"Of the {totals.Count:N0} {map.Noun}, the most probable class{(map.AreBlocks ? " of the mean" : "")} is {string.Join(", ", leading)}. "
            + $"At {Share(totals.CountOf(SurfaceSchema.ConfidentlyMapped(likeliest)))} of them, its probability is {SurfaceSchema.Confident} or more.";
        report.Lead(answer);
        report.Paragraph($"{answer} Point at a map for the probabilities at a place.");
        if (map.AreBlocks)
        {
            report.Note(
                "Each probability is the chance that the mean over a whole block or polygon falls in a class. It is not the share of its area in that "
                    + "class: a district whose mean is surely dry may still hold humid places."
            );
        }

        Draw(subject, names, [.. names.Select((_, c) => map.Drawn.Layer(probabilities[c]))], visible);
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
    }

    private void Draw(string subject, string[] names, double[][] layers, int[] visible)
    {
        (int[] classes, double[] greatest) = Likeliest(layers);
        MapProbe probe = maps.Probe([.. visible.Select(c => (names[c], layers[c]))]);
        report.Show(
            FigureSize.Wide,
            probe,
            maps.Classes($"{subject}: most probable class", classes, names),
            maps.Continuous(
                $"{subject}: chance that this class is wrong",
                Array.ConvertAll(greatest, p => 1 - p),
                Palette.Uncertainty,
                Probability
            )
        );
        report.Heading("Probability of each class");
        report.Show(
            visible.Length is 2 or 4 ? FigureSize.Wide : FigureSize.Panel,
            probe,
            [.. visible.Select(c => maps.Continuous($"{subject}: probability of {names[c]}", layers[c], Palette.Probability, Probability))]
        );
    }
}
