using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;

namespace ActorGeo.Analyses.Fits;

/// <summary>The report's sections on the variants: which predicts best, and how far the maps depend on the choice.</summary>
internal static class VariantSections
{
    /// <summary>A smaller difference in elpd is of no consequence, whatever its standard error.</summary>
    private const double LeastDifference = 4;

    /// <param name="otherWarnings">Of the variants that are not mapped.</param>
    public static void WriteComparison(Report report, Comparison comparison, FormulaResponse first, bool isStacked, string[] otherWarnings)
    {
        Standing[] all = comparison.Standings;
        string[] close =
        [
            .. all.Skip(1).Where(one => -one.Difference.Sum < Math.Max(LeastDifference, 2 * one.Difference.StandardError)).Select(Quoted),
        ];
        string others =
            all.Length == 1 ? ""
            : close.Length == 0 ? " Every other is clearly worse."
            : close.Length == all.Length - 1 ? " The data cannot tell any other from it."
            : $" The data cannot tell {(close.Length > 4 ? $"{close.Length} others" : Display.Series(close))} from it.";
        string verdict = $"Of {all.Length}, {Quoted(all[0])} predicts best.{others}";
        report.Section("Variants", isPreface: true);
        report.Lead(isStacked ? $"{verdict} Their mixture is mapped." : verdict);
        report.Paragraph(
            isStacked
                ? $"{verdict} The maps are of the variants' mixture by the weights below, and the rest of the report is of the best."
                : $"{verdict} The rest of the report is of the best."
        );
        WriteTransforms(report, all);
        bool hasDic = all.Any(one => double.IsFinite(one.Dic));
        string[] Dic(string text) => hasDic ? [text] : [];
        double Score(Standing one, string name) => one.Scores[0][Array.IndexOf(Scores.Names, name)];
        report.Table(
            [
                "Variant",
                "elpd",
                "Difference",
                "Its standard error",
                "Weight",
                .. Dic("DIC"),
                $"RMSE of {first.Name}",
                "CRPS",
                "95% coverage",
            ],
            all.Select(
                string[] (one) =>
                    [
                        one.Variant.Name,
                        .. new[]
                        {
                            one.Elpd.Sum,
                            one.Difference.Sum,
                            one.Difference.StandardError,
                        }.Select(value => Display.Fixed(value, "N1")),
                        Display.Fixed(one.Weight, "0.00"),
                        .. Dic(Display.Fixed(double.IsFinite(one.Dic) ? one.Dic : double.NaN, "N1")),
                        Display.Number(Score(one, "rmse"), 4),
                        Display.Number(Score(one, "crps"), 4),
                        Display.Percent(Score(one, "coverage95")),
                    ]
            )
        );
        IntervalRow Row(Standing one) =>
            new(
                one.Variant.Name,
                one.Difference.Sum,
                one.Difference.Sum - 2 * one.Difference.StandardError,
                one.Difference.Sum + 2 * one.Difference.StandardError
            );

        // Variants that come to the same model differ only by rounding error.
        if (all.Any(one => one.Difference.StandardError > 1e-6))
        {
            report.Show(
                FigureSize.Wide,
                IntervalPlot.Draw("Each variant against the best", "difference in elpd, ± 2 standard errors", [.. all.Select(Row)], 0)
            );
        }

        report.Note(
            $"The elpd is the sum over {comparison.RowCount:N0} rows of the log density that a variant gives a row which it has not "
                + "seen; higher is better. Every score is on "
                + $"the data's own scale, so transforms can be compared. A difference is clear when it passes both {LeastDifference} "
                + "and two standard errors. "
                + "The weights are those of the mixture that predicts best, and not probabilities: of two variants that are alike, "
                + "either may get all."
        );
        if (otherWarnings.Length > 0)
        {
            report.Listing("Warnings of the other variants", string.Join("\n\n", otherWarnings));
        }
    }

    public static void WriteSensitivity(Report report, Sensitivity sensitivity)
    {
        SurfaceMap map = sensitivity.Mapped;
        MapDrawer maps = map.Drawer.Over(sensitivity.Sample);
        report.Section("How far the maps depend on the variant");
        foreach (IGrouping<FormulaResponse, Departure> own in sensitivity.Departures.GroupBy(departure => departure.Response))
        {
            bool hasClasses = own.Key.Classes is not null;
            double[] Gaps(Departure departure) => hasClasses ? departure.Probabilities : departure.Medians;
            double[] greatest =
            [
                .. Gaps(own.First()).Select((_, target) => Departure.Greatest([.. own.Select(departure => Gaps(departure)[target])])),
            ];
            string quantity = hasClasses ? "a class's probability" : "the median";
            report.Paragraph(
                $"Under any other variant, {quantity} of {own.Key.Name} moves by at most "
                    + $"{Display.Number(Departure.Mean(greatest), 2)} on average over the map, "
                    + $"and by {Display.Number(Departure.Greatest(greatest), 2)} where it moves most."
                    + (
                        hasClasses
                            ? $" The most probable class changes at up to {Display.Percent(own.Max(departure => departure.ChangedShare))} of the {map.Noun}."
                            : ""
                    )
            );
            report.Show(
                FigureSize.Wide,
                maps.Continuous($"{own.Key.Name}: greatest change in {quantity}", greatest, Palette.Uncertainty),
                IntervalPlot.Draw(
                    $"{own.Key.Name}: change in {quantity}, by variant",
                    "from none, through the mean, to the greatest",
                    [.. own.Select(one => new IntervalRow(one.Variant.Name, Departure.Mean(Gaps(one)), 0, Departure.Greatest(Gaps(one))))]
                )
            );
        }

        if (sensitivity.Sample.Shown.Count < map.Totals.Count)
        {
            report.Note($"These figures are of {sensitivity.Sample.Shown.Count:N0} of the {map.Noun}, spread evenly.");
        }
    }

    /// <summary>A variant that chooses its own transform is not the model that its formula suggests.</summary>
    private static void WriteTransforms(Report report, Standing[] all)
    {
        string[] chosen =
        [
            .. all.Where(one => one.Variant.Model.ChosenScales is not null)
                .Select(one => $"in {Quoted(one)} the weight goes {one.Variant.Model.ChosenScales}"),
        ];
        if (chosen.Length > 0)
        {
            report.Paragraph(
                $"A transform was chosen automatically: {string.Join("; ", chosen)}. To compare the formulas as they are written, set "
                    + "'transform: none'."
            );
        }
    }

    private static string Quoted(Standing standing) => $"“{standing.Variant.Name}”";
}
