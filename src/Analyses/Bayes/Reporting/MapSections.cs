using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Classes;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>The report's answer: the maps of each response, and of pairs of classes.</summary>
internal sealed class MapSections(BayesJob job, SurfaceDigest digest, Report report)
{
    /// <summary>A class that nowhere reaches this probability gets no map.</summary>
    private const double Visible = 0.05;

    private static readonly Interval Probability = new(0, 1);

    private readonly MapDrawer _maps = new(digest.Image, job.Workspace.Window?.Rings ?? [], job.Data.Sites, !job.Workspace.System.IsPlanar);

    public void Write()
    {
        foreach ((int j, Response response) in job.Responses.Index())
        {
            report.Section(response.Classes is { Title: not "class" } preset ? $"{response.Name}: {preset.Title}" : response.Name);
            if (response.Classes is { } scheme)
            {
                WriteClasses(response, scheme, digest.Classified.Index().First(classified => classified.Item == response).Index);
            }

            WriteValues(response, j);
        }

        foreach ((int pair, (int first, int second)) in TargetResult.PairsOf(digest.Classified.Count).Index())
        {
            WritePairs(pair, digest.Classified[first], digest.Classified[second]);
        }
    }

    private string Share(double count) => Display.Percent(count / digest.Count);

    private void WriteClasses(Response response, ClassScheme scheme, int index)
    {
        ClassTotals[] totals = digest.Classes[index];
        int[] visible = [.. Enumerable.Range(0, totals.Length).Where(c => totals[c].Peak >= Visible || totals[c].Likeliest > 0)];
        IEnumerable<string> leading = visible
            .Where(c => totals[c].Likeliest > 0)
            .OrderByDescending(c => totals[c].Likeliest)
            .Take(3)
            .Select(c => $"“{scheme.Names[c]}” at {Share(totals[c].Likeliest)}");
        report.Paragraph(
            $"Of the {digest.Count:N0} {job.Targets!.Noun}, the most probable class is {string.Join(", ", leading)}. "
                + $"At {Share(totals.Sum(total => total.Confident))} of them, its probability is {SurfaceDigest.Confident} or more."
        );
        report.Show(
            FigureSize.Wide,
            _maps.Classes(
                $"{response.Name}: most probable class",
                [.. digest.Layer(r => SurfaceDigest.Likeliest(r.Classes[index])).Select(c => double.IsNaN(c) ? -1 : (int)c)],
                scheme.Names
            ),
            _maps.Continuous(
                $"{response.Name}: chance that this class is wrong",
                digest.Layer(r => 1 - r.Classes[index].Max()),
                Palette.Uncertainty,
                Probability
            )
        );
        report.Heading("Probability of each class");
        report.Show(
            visible.Length is 2 or 4 ? FigureSize.Wide : FigureSize.Panel,
            [
                .. visible.Select(c =>
                    _maps.Continuous(
                        $"{response.Name}: probability of {scheme.Names[c]}",
                        digest.Layer(r => r.Classes[index][c]),
                        Palette.Probability,
                        Probability
                    )
                ),
            ]
        );
        report.Table(
            ["Class", response.Name, "Expected share", "Most probable at", "Highest probability"],
            visible.Select(
                string[] (c) =>
                    [scheme.Names[c], scheme.Bounds(c), Share(totals[c].Expected), Share(totals[c].Likeliest), $"{totals[c].Peak:0.00}"]
            ),
            textColumns: 2
        );
        if (visible.Length < totals.Length)
        {
            report.Note(
                $"Below {Visible} everywhere, and so not drawn: {string.Join(", ", scheme.Names.Where((_, c) => !visible.Contains(c)))}."
            );
        }
    }

    private void WriteValues(Response response, int j)
    {
        double[] Summary(string column) =>
            digest.Layer(r => r.Summaries[j * TargetResult.SummaryColumns.Length + Array.IndexOf(TargetResult.SummaryColumns, column)]);
        double[] effects = digest.Layer(r => r.Effects[2 * j]);
        double reach = Interval.Of(effects.Select(Math.Abs)).High;
        bool hasMoments = response.Formula.Transform.Power >= 0;
        report.Heading("Value and uncertainty");
        report.Show(
            FigureSize.Panel,
            _maps.Continuous($"{response.Name}: median", Summary("q500"), Palette.Values),
            _maps.Continuous(
                $"{(hasMoments ? response.Name : response.Formula.Left)}: standard deviation",
                Summary(hasMoments ? "sd" : "model_sd"),
                Palette.Uncertainty
            ),
            _maps.Continuous($"{response.Formula.Left}: spatial effect", effects, Palette.Diverging, new(-reach, reach))
        );
        report.Note(
            $"The spatial effect is what the place adds to {response.Formula.Left}, beyond its terms{(response.Parents.Count > 0 ? " and the earlier responses" : "")}."
        );
    }

    private void WritePairs(int pair, Response first, Response second)
    {
        const int MostMaps = 6;
        (string[] rows, string[] columns, double[] totals) = (first.Classes!.Names, second.Classes!.Names, digest.Pairs[pair]);
        double least = 0.002 * digest.Count;
        int[] shownRows =
        [
            .. Enumerable.Range(0, rows.Length).Where(a => totals.Skip(a * columns.Length).Take(columns.Length).Sum() >= least),
        ];
        int[] shownColumns =
        [
            .. Enumerable.Range(0, columns.Length).Where(b => totals.Where((_, i) => i % columns.Length == b).Sum() >= least),
        ];
        report.Section($"{first.Name} and {second.Name} together");
        report.Paragraph(
            $"The expected share of the {job.Targets!.Noun} in each pair of classes, and the probability of the commonest pairs."
        );
        report.Table(
            [$"{first.Name} \\ {second.Name}", .. shownColumns.Select(b => columns[b])],
            shownRows.Select(string[] (a) => [rows[a], .. shownColumns.Select(b => Share(totals[a * columns.Length + b]))])
        );
        report.Show(
            FigureSize.Panel,
            [
                .. Enumerable
                    .Range(0, totals.Length)
                    .Where(i => totals[i] >= least)
                    .OrderByDescending(i => totals[i])
                    .Take(MostMaps)
                    .Select(i =>
                        _maps.Continuous(
                            $"Probability of {rows[i / columns.Length]} and {columns[i % columns.Length]}",
                            digest.Layer(r => r.Pairs[pair][i]),
                            Palette.Probability,
                            Probability
                        )
                    ),
            ]
        );
    }
}
