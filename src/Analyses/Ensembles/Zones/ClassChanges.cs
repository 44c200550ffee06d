using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The probability that a place is in another class than at the map's first time, from joint realisations.</summary>
/// <param name="Names">Of the responses that have classes, and then of any bioclimate.</param>
/// <param name="Counts">
/// From each unit, doubles: for each rank and each of those, the realisations in a lower class and in a higher.
/// </param>
/// <param name="Column">Where its values start in a target's row.</param>
[MessagePackObject]
internal sealed record ClassChanges(
    [property: Key(0)] string[] Names,
    [property: Key(1)] BlobRange[] Counts,
    [property: Key(2)] int Realisations,
    [property: Key(3)] int Column
)
{
    private const int Batch = FieldSimulator.Batch;
    private const string Bioclimate = "bioclimate";

    /// <summary>The length of a unit's counts; 0 for a map with one time, or without classes.</summary>
    public static int Length(KeptSummaries map) =>
        map.Slices == 1
            ? 0
            : 2 * map.Usable * map.Slices * (map.Shape.Classes.Count(count => count > 0) + Math.Sign(map.Shape.Bioclimates));

    /// <summary>Adds a batch to a unit's counts.</summary>
    /// <param name="classes">As <see cref="ZoneFigures.Classify(double[][])"/> gives them.</param>
    [MethodImpl(Simd.Hot)]
    public static void Count(KeptSummaries map, byte[][] classes, int used, double[] counts)
    {
        byte[][] panels = [.. classes.Take(map.Shape.Classes.Length).Append(classes[^1]).Where(panel => panel.Length > 0)];
        foreach ((int p, byte[] panel) in panels.Index())
        {
            for (int rank = map.Usable; rank < map.Usable * map.Slices; rank++)
            {
                for (int r = 0; r < used; r++)
                {
                    int change = panel[rank * Batch + r] - panel[rank % map.Usable * Batch + r];
                    counts[2 * (rank * panels.Length + p)] += change < 0 ? 1 : 0;
                    counts[2 * (rank * panels.Length + p) + 1] += change > 0 ? 1 : 0;
                }
            }
        }
    }

    /// <summary>Gives a schema the file of changes; null if no unit has counted any.</summary>
    public static ClassChanges? Of(SurfaceMap surface, MapSchema schema, List<BlobRange> counts, int realisations)
    {
        if (counts.Count == 0)
        {
            return null;
        }

        IEnumerable<string> classified = surface.Row.Classified.Select(j => surface.Responses[j].Name);
        string[] names = [.. surface.Shape.Bioclimates > 0 ? classified.Append(Bioclimate) : classified];
        var changes = new ClassChanges(names, [.. counts], realisations, schema.Width);
        schema.Write(new("class_changes", ["response"], [.. names.Chunk(1)], SurfaceRow.ChangeColumns), schema.Width);
        schema.Show((surface.Map.Schema.Slices - 1) * schema.Width + changes.Column, SurfaceRow.ChangeColumns.Length * names.Length);
        return changes;
    }

    public void Fill(IJobStorage storage, TargetBatch targets, Rows rows)
    {
        int width = 2 * Names.Length;
        double[] totals = new double[targets.Count * width];
        foreach (BlobRange counts in Counts)
        {
            Vectors.AddScaled(totals, 1, storage.Doubles(counts, targets.FirstRank * width, totals.Length));
        }

        for (int i = 0; i < totals.Length; i += 2)
        {
            int response = i % width / 2;
            Span<double> columns = rows[i / width].Slice(Column + SurfaceRow.ChangeColumns.Length * response);
            columns[0] = (totals[i] + totals[i + 1]) / Realisations;

            // Bioclimates have no order.
            columns[1] = Names[response] == Bioclimate ? double.NaN : totals[i] / Realisations;
            columns[2] = Names[response] == Bioclimate ? double.NaN : totals[i + 1] / Realisations;
        }
    }

    public void Write(Report report, SurfaceMap surface, Map map)
    {
        string[] times = map.Targets.Times!.Texts;
        MapDrawer maps = surface.Drawer.Over(map.Result.Image, surface.Totals.IsExtrapolated);
        int last = (times.Length - 1) * map.Schema.SliceWidth + Column;
        report.Section($"Change of class from {times[0]} to {times[^1]}");
        foreach ((int i, string name) in Names.Index())
        {
            double[] Layer(int column) => map.Result.Layer(last + SurfaceRow.ChangeColumns.Length * i + column);
            Figure Draw(string title, int column) =>
                maps.Continuous(
                    $"{name}: probability of {title}",
                    Layer(column),
                    ColourScale.Probability,
                    new() { Caption = "Probability" }
                );
            double share = maps.Supported(Layer(0)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
            report.Paragraph($"For {name}, {Display.Percent(share)} of the {surface.SupportedNoun} are expected to be in another class.");
            report.Show(
                FigureSize.Wide,
                name == Bioclimate ? [Draw("a change", 0)] : [Draw("a lower class", 1), Draw("a higher class", 2)]
            );
        }

        report.Note("The nugget is new at each time, so a place near a class bound may change by chance alone.");
    }
}
