using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Maps;

/// <summary>Totals over some targets, column by column. Those of two units merge into one.</summary>
[MessagePackObject]
internal sealed record MapDigest(
    [property: Key(0)] int[] FiniteCounts,
    [property: Key(1)] double[] Sums,
    [property: Key(2)] double[] Least,
    [property: Key(3)] double[] Greatest,
    [property: Key(4)] int[] Tallies,
    [property: Key(5)] Dictionary<string, double> Notes
)
{
    /// <summary>The targets that have a result.</summary>
    [Key(6)]
    public int Count { get; set; }

    public static MapDigest Empty(MapSchema schema) =>
        new(
            new int[schema.Width],
            new double[schema.Width],
            [.. Enumerable.Repeat(double.PositiveInfinity, schema.Width)],
            [.. Enumerable.Repeat(double.NegativeInfinity, schema.Width)],
            new int[schema.Tallies.Count],
            []
        );

    public static MapDigest Of(Rows rows, MapSchema schema)
    {
        MapDigest digest = Empty(schema);
        for (int target = 0; target < rows.Count; target++)
        {
            digest.Count += rows.HasResult(target) ? 1 : 0;
        }

        for (int column = 0; column < rows.Width; column++)
        {
            digest.AddColumn(rows, column);
        }

        for (int i = 0; i < digest.Tallies.Length; i++)
        {
            digest.Tallies[i] = CountOf(rows, schema.Tallies[i]);
        }

        digest.Note(rows.Notes);
        return digest;
    }

    public void Merge(MapDigest other)
    {
        Count += other.Count;
        for (int column = 0; column < Sums.Length; column++)
        {
            FiniteCounts[column] += other.FiniteCounts[column];
            Sums[column] += other.Sums[column];
            Least[column] = Math.Min(Least[column], other.Least[column]);
            Greatest[column] = Math.Max(Greatest[column], other.Greatest[column]);
        }

        for (int i = 0; i < Tallies.Length; i++)
        {
            Tallies[i] += other.Tallies[i];
        }

        Note(other.Notes);
    }

    public void Note(Dictionary<string, double> notes)
    {
        foreach ((string name, double value) in notes)
        {
            Notes[name] = Math.Max(value, Notes.GetValueOrDefault(name, value));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int CountOf(Rows rows, Tally tally)
    {
        (int column, double from, double to) = tally;
        double[] values = rows.Values;
        int count = 0;
        for (int at = column, end = rows.Count * rows.Width, width = rows.Width; at < end; at += width)
        {
            count += values[at] >= from & values[at] < to ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void AddColumn(Rows rows, int column)
    {
        double[] values = rows.Values;
        double least = Least[column];
        double greatest = Greatest[column];
        double sum = 0;
        int count = 0;
        for (int at = column, end = rows.Count * rows.Width, width = rows.Width; at < end; at += width)
        {
            double value = values[at];
            if (double.IsFinite(value))
            {
                count++;
                sum += value;
                least = double.MinNative(least, value);
                greatest = double.MaxNative(greatest, value);
            }
        }

        FiniteCounts[column] += count;
        Sums[column] += sum;
        Least[column] = least;
        Greatest[column] = greatest;
    }
}
