using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The maps and the table of one set of classes.</summary>
internal sealed class ClassSection(SurfaceOutput output, MapDrawer maps, Report report)
{
    /// <summary>A class that nowhere reaches this probability gets no map.</summary>
    private const double Visible = 0.05;

    private static readonly Interval Probability = new(0, 1);

    /// <param name="subject">What is classified.</param>
    /// <param name="bounds">A class's span in words, if it has one.</param>
    public void Write(
        string subject,
        string[] names,
        ClassTotals[] totals,
        Func<TargetResult, double[]> probabilities,
        Func<int, string>? bounds
    )
    {
        SurfaceDigest drawn = output.Drawn;
        string Share(double count) => Display.Percent(count / output.Totals.Count);
        int[] visible = [.. Enumerable.Range(0, totals.Length).Where(c => totals[c].Peak >= Visible || totals[c].Likeliest > 0)];
        (string Name, double[] Values)[] layers = Array.ConvertAll(visible, c => (names[c], drawn.Layer(r => probabilities(r)[c])));
        IEnumerable<string> leading = visible
            .Where(c => totals[c].Likeliest > 0)
            .OrderByDescending(c => totals[c].Likeliest)
            .Take(3)
            .Select(c => $"“{names[c]}” at {Share(totals[c].Likeliest)}");
        report.Paragraph(
            $"Of the {output.Totals.Count:N0} {output.Plan.Targets.Set.Noun}, the most probable class{(output.Plan.AreBlocks ? " of the mean" : "")} is {string.Join(", ", leading)}. "
                + $"At {Share(totals.Sum(total => total.Confident))} of them, its probability is {SurfaceDigest.Confident} or more. "
                + "Point at a map for the probabilities at a place."
        );
        if (output.Plan.AreBlocks)
        {
            report.Note(
                "Each probability is the chance that the mean over a whole block or polygon falls in a class. It is not the share of its area in that "
                    + "class: a district whose mean is surely dry may still hold humid places."
            );
        }

        MapProbe probe = maps.Probe(layers);
        report.Show(
            FigureSize.Wide,
            probe,
            maps.Classes($"{subject}: most probable class", drawn.Likeliest(probabilities), names),
            maps.Continuous(
                $"{subject}: chance that this class is wrong",
                drawn.Layer(r => 1 - probabilities(r).Max()),
                Palette.Uncertainty,
                Probability
            )
        );
        report.Heading("Probability of each class");
        report.Show(
            visible.Length is 2 or 4 ? FigureSize.Wide : FigureSize.Panel,
            probe,
            [
                .. layers.Select(layer =>
                    maps.Continuous($"{subject}: probability of {layer.Name}", layer.Values, Palette.Probability, Probability)
                ),
            ]
        );
        string[] Span(Func<string> text) => bounds is null ? [] : [text()];
        report.Table(
            ["Class", .. Span(() => subject), "Expected share", "Most probable at", "Highest probability"],
            visible.Select(
                string[] (c) =>
                    [names[c], .. Span(() => bounds!(c)), Share(totals[c].Expected), Share(totals[c].Likeliest), $"{totals[c].Peak:0.00}"]
            ),
            textColumns: bounds is null ? 1 : 2
        );
        if (visible.Length < totals.Length)
        {
            report.Note($"Below {Visible} everywhere, and so not drawn: {string.Join(", ", names.Where((_, c) => !visible.Contains(c)))}.");
        }
    }
}
