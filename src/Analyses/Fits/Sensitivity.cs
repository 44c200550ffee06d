using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Scheduling;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports.Maps;

namespace ActorGeo.Analyses.Fits;

/// <summary>How far one variant's map of one response lies from the map that the job has written, over a sample of the targets.</summary>
/// <param name="Probabilities">At each target, the greatest difference in a class's probability; none without classes.</param>
/// <param name="ChangedShare">Of the targets, those with another most probable class.</param>
/// <param name="Medians">At each target, the difference in the median, without its sign.</param>
internal sealed record Departure(Variant Variant, FormulaResponse Response, double[] Probabilities, double ChangedShare, double[] Medians)
{
    public static double Mean(double[] values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    public static double Greatest(double[] values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max();
}

/// <summary>How far the maps depend on the choice of variant. Each predicts a sample of the targets, and not the whole map.</summary>
internal sealed class Sensitivity(SurfaceMap mapped, IReadOnlyList<Variant> variants)
{
    private const int MostTargets = 4000;

    public SurfaceMap Mapped => mapped;

    public MapImage Sample { get; } = mapped.Sample(MostTargets);

    /// <summary>Once the stages have run.</summary>
    public Departure[] Departures { get; private set; } = [];

    public IEnumerable<Stage> Stages(ResultFolder results)
    {
        MapResult[] glances =
        [
            .. variants.Select(variant => variant.Model.Surface == mapped ? mapped.Totals : new(variant.Model.Surface!.Map.Schema, Sample)),
        ];
        IEnumerable<Stage> Glance(Variant variant, MapResult glance) =>
            glance == mapped.Totals ? [] : [variant.Model.Surface!.Map.Glance(variant.Model.Prediction(Sample.Shown.Count), glance)];
        foreach (Stage stage in Lockstep.Of(variants.Zip(glances, Glance)))
        {
            yield return stage with { Title = "Comparing maps" };
        }

        Departures = [.. variants.Zip(glances).SelectMany(own => mapped.Responses.Select((_, j) => Compare(own.First, own.Second, j)))];
        using CsvWriter csv = results.Csv(
            "sensitivity.csv",
            "variant",
            "response",
            "mean_probability_difference",
            "greatest_probability_difference",
            "changed_class_share",
            "mean_median_difference",
            "greatest_median_difference"
        );
        foreach ((Variant variant, FormulaResponse response, double[] probabilities, double changed, double[] medians) in Departures)
        {
            csv.Write(
                variant.Name,
                response.Name,
                Departure.Mean(probabilities),
                Departure.Greatest(probabilities),
                changed,
                Departure.Mean(medians),
                Departure.Greatest(medians)
            );
        }
    }

    private Departure Compare(Variant variant, MapResult glance, int j)
    {
        FormulaResponse response = mapped.Responses[j];
        SurfaceRow row = variant.Model.Surface!.Row;
        int own = variant.Model.Responses.Index().First(other => other.Item.Name == response.Name).Index;
        double[][] Layers(MapResult result, Columns columns) =>
            [.. Enumerable.Range(columns.First, columns.Count).Select(column => result.Layer(column, Sample))];
        static double[] Gaps(double[] a, double[] b) => [.. a.Zip(b, (x, y) => Math.Abs(x - y))];
        double[] medians = Gaps(
            glance.Layer(row.ColumnOf(own, Statistic.Q500), Sample),
            mapped.Totals.Layer(mapped.Row.ColumnOf(j, Statistic.Q500), Sample)
        );
        if (response.Classes is null)
        {
            return new(variant, response, [], double.NaN, medians);
        }

        double[][] these = Layers(glance, row.Classes[own]);
        double[][] written = Layers(mapped.Totals, mapped.Row.Classes[j]);
        double[][] gaps = [.. these.Zip(written, Gaps)];
        double[] changed =
        [
            .. ClassSection.Likeliest(these).Classes.Zip(ClassSection.Likeliest(written).Classes, (a, b) =>
                a < 0 ? double.NaN : a == b ? 0 : 1
            ),
        ];
        return new(
            variant,
            response,
            [.. medians.Select((_, target) => gaps.Select(gap => gap[target]).Aggregate(Math.Max))],
            Departure.Mean(changed),
            medians
        );
    }
}
