using System.Globalization;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <param name="Critical">For each of <see cref="ClassBounds.Sides"/>, the critical doubts, rising; none for a job without zones.</param>
/// <param name="Kept">For each batch, its realisations that are written, by rank. Realisation r is in batch r modulo their number.</param>
[MessagePackObject]
internal sealed record ExcursionModel(
    [property: Key(0)] KeptSummaries Summaries,
    [property: Key(1)] double[][] Critical,
    [property: Key(2)] RealisationBatch[] Batches,
    [property: Key(3)] BlobRange[][] Kept,
    [property: Key(4)] ClassChanges? Changes
);

/// <summary>Fills the rows of the excursion sets and of the kept realisations, from what earlier stages have stored.</summary>
internal sealed class ExcursionPredictor(ExcursionModel model, IJobStorage storage) : IPredictor
{
    public const string Name = "zones.map/1";

    /// <summary>For each bound: the number of the target's set from 1, and the excursion function of each side.</summary>
    private static readonly string[] Columns = ["set", "below", "above"];

    public static string[] Sets { get; } = ["below", "boundary", "above"];

    /// <summary>The column that holds the set, for a bound's number among those of all the responses.</summary>
    public static int SetColumn(int bound) => bound * Columns.Length;

    public static Tally InSet(int bound, int set) => new(SetColumn(bound), set + 1, set + 2);

    /// <param name="drawn">The kept realisations of each response that the report draws.</param>
    public static MapSchema Schema(IReadOnlyList<FormulaResponse> responses, BoundSide[] sides, int kept, int drawn)
    {
        string[] Key(BoundSide side) =>
            [responses[side.Response].Name, responses[side.Response].Classes!.Breaks[side.Bound].ToString(CultureInfo.InvariantCulture)];
        string[][] bounds = [.. sides.Where(side => side.IsAbove).Select(Key)];
        string[][] realisations =
        [
            .. responses.SelectMany(response => Enumerable.Range(1, kept).Select(string[] (r) => [response.Name, $"{r}"])),
        ];
        var schema = new MapSchema();
        schema.Write(
            new("excursions", ["response", "threshold"], bounds, Columns) { NumericKey = 1, Classes = [.. bounds.Select(_ => Sets)] },
            0
        );
        schema.Write(new("realisations", ["response", "realisation"], realisations, ["value"]), SetColumn(bounds.Length));
        for (int bound = 0; bound < bounds.Length; bound++)
        {
            schema.Show(SetColumn(bound));
            schema.Tallies.AddRange(Sets.Select((_, set) => InSet(bound, set)));
        }

        for (int j = 0; j < responses.Count; j++)
        {
            schema.Show(SetColumn(bounds.Length) + j * kept, drawn);
        }

        return schema;
    }

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        if (model.Critical.Length > 0)
        {
            FillSets(model.Summaries.Read(storage, targets.FirstRank, targets.Count), rows);
        }

        model.Changes?.Fill(storage, targets, rows);
        int responses = model.Summaries.Questions.Length;
        int kept = model.Batches.Sum(batch => batch.Kept);
        foreach ((int b, RealisationBatch batch) in model.Batches.Index().Where(batch => batch.Item.Kept > 0))
        {
            cancellation.ThrowIfCancellationRequested();
            int width = responses * batch.Kept;
            double[] values = new double[targets.Count * width];
            storage.Read(model.Kept[b].Part(8L * width * targets.FirstRank, 8L * values.Length), values.AsSpan());
            for (int i = 0; i < values.Length; i++)
            {
                (int j, int lane) = Math.DivRem(i % width, batch.Kept);
                rows[i / width][SetColumn(model.Critical.Length / 2) + j * kept + lane * model.Batches.Length + b] = values[i];
            }
        }
    }

    private void FillSets(Rows summaries, Rows rows)
    {
        BoundSide[] sides = ClassBounds.Sides(model.Summaries.Shape);
        for (int bound = 0; bound < sides.Length / 2; bound++)
        {
            float[] doubtsBelow = ClassBounds.Doubts(model.Summaries, summaries, sides[2 * bound]);
            float[] doubtsAbove = ClassBounds.Doubts(model.Summaries, summaries, sides[2 * bound + 1]);
            var below = new Excursions(model.Critical[2 * bound]);
            var above = new Excursions(model.Critical[2 * bound + 1]);
            foreach (int target in Enumerable.Range(0, rows.Count).Where(target => !float.IsNaN(doubtsBelow[target])))
            {
                Span<double> columns = rows[target].Slice(SetColumn(bound), Columns.Length);
                columns[1] = below.At(doubtsBelow[target]);
                columns[2] = above.At(doubtsAbove[target]);
                columns[0] =
                    columns[1] >= Excursions.Confidence ? 1
                    : columns[2] >= Excursions.Confidence ? 3
                    : 2;
            }
        }
    }
}
