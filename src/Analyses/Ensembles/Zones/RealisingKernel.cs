using System.Collections.Concurrent;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>Realisations of one model that are drawn together.</summary>
/// <param name="Used">How many of them count.</param>
/// <param name="Kept">How many of them are written.</param>
[MessagePackObject]
internal sealed record RealisationBatch([property: Key(0)] int Member, [property: Key(1)] int Used, [property: Key(2)] int Kept);

/// <summary>The zones that have a target in a piece, rising, and where their members are stored.</summary>
[MessagePackObject]
internal sealed record PieceZones([property: Key(0)] int[] Zones, [property: Key(1)] BlobRange Members);

/// <param name="Zones">For each piece; none for a job without zones.</param>
/// <param name="Stream">The key of the random numbers, after the seed.</param>
[MessagePackObject]
internal sealed record RealisingPlan(
    [property: Key(0)] byte[] Models,
    [property: Key(1)] TargetsData Targets,
    [property: Key(2)] Piece[] Pieces,
    [property: Key(3)] RealisationBatch[] Batches,
    [property: Key(4)] KeptSummaries Summaries,
    [property: Key(5)] PieceZones[] Zones,
    [property: Key(6)] int[] Bioclimate,
    [property: Key(7)] long Seed,
    [property: Key(8)] int Stream
);

/// <param name="Pieces">They are consecutive.</param>
/// <param name="Zones">Those that have a target in any of them, rising.</param>
[MessagePackObject]
internal sealed record RealisingUnit([property: Key(0)] int[] Batches, [property: Key(1)] int[] Pieces, [property: Key(2)] int[] Zones);

/// <param name="Sums">Doubles: for each of the unit's zones and each sum, the realisations of each batch.</param>
/// <param name="Critical">For each batch and each of <see cref="ClassBounds.Sides"/>, the critical doubt of each realisation.</param>
/// <param name="Kept">For each batch and piece, doubles: for each target and response, the realisations that are written.</param>
/// <param name="Changes">One of <see cref="ClassChanges.Counts"/>.</param>
[MessagePackObject]
internal sealed record Realised(
    [property: Key(0)] BlobRange? Sums,
    [property: Key(1)] double[][][] Critical,
    [property: Key(2)] BlobRange[][] Kept,
    [property: Key(3)] BlobRange? Changes
);

/// <summary>
/// Units are batches of joint realisations on a run of pieces: a <see cref="RealisingUnit"/> in, what they have <see cref="Realised"/> out.
/// </summary>
internal sealed class RealisingKernel : IKernel
{
    private const int Batch = FieldSimulator.Batch;

    /// <summary>A piece sees the skeleton to this many cells beyond its targets.</summary>
    private const int Margin = 40;

    private readonly RealisingPlan _plan;
    private readonly IJobStorage _storage;
    private readonly TargetBlocks _targets;
    private readonly Func<int, JointModel> _member;
    private readonly ZoneFigures _figures;
    private readonly BoundSide[] _sides;
    private readonly Prepared<PieceTargets> _whole;

    /// <summary>By member: the field of the whole map, or of its skeleton.</summary>
    private readonly ConcurrentDictionary<int, Prepared<JointField>> _fields = [];

    public RealisingKernel(RealisingPlan plan, IJobStorage storage, Func<byte[], Func<int, JointModel>> open)
    {
        _plan = plan;
        _storage = storage;
        _targets = plan.Targets.Open(storage);
        _member = open(plan.Models);
        _figures = new(plan.Summaries.Shape, plan.Summaries.Questions, plan.Bioclimate);
        _sides = plan.Zones.Length > 0 ? ClassBounds.Sides(plan.Summaries.Shape) : [];
        _whole = new(() => Read(0));
    }

    private bool IsWhole => _plan.Pieces.Length == 1;

    public static string NameOf(string family) => $"{family}.realisations/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        RealisingUnit work = Packing.Unpack<RealisingUnit>(input);
        double[] Undoubted() => [.. Enumerable.Repeat(Excursions.GreatestDoubt, Batch)];
        var tally = new UnitTally(
            work,
            new double[work.Zones.Length * _figures.SumCount * work.Batches.Length * Batch],
            Array.ConvertAll(work.Batches, _ => Array.ConvertAll(_sides, _ => Undoubted())),
            Array.ConvertAll(work.Batches, _ => new List<BlobRange>()),
            new double[_plan.Zones.Length == 0 ? 0 : ClassChanges.Length(_plan.Summaries)]
        );
        foreach (IGrouping<int, int> same in Enumerable.Range(0, work.Batches.Length).GroupBy(b => _plan.Batches[work.Batches[b]].Member))
        {
            Realise(_fields.GetOrAdd(same.Key, member => new(() => NewField(member))).Value, [.. same], tally, cancellation);
        }

        BlobRange? sums = tally.Sums.Length > 0 ? _storage.PutArray(tally.Sums) : null;
        BlobRange? changes = tally.Changes.Length > 0 ? _storage.PutArray(tally.Changes) : null;
        return new(Packing.Pack(new Realised(sums, tally.Critical, Array.ConvertAll(tally.Kept, kept => kept.ToArray()), changes)), []);
    }

    private JointField NewField(int member)
    {
        if (IsWhole)
        {
            TargetBatch targets = _whole.Value.InOwnOrder;
            return JointField.Whole(_member(member), targets.Frame.Positions, targets.Columns);
        }

        return JointField.Skeleton(_member(member), ((GridBlocks)_targets).Skeleton([.. _plan.Pieces.SelectMany(piece => piece.Blocks)]));
    }

    /// <param name="batches">The places in the unit of those that are of the field's member.</param>
    private void Realise(JointField field, int[] batches, UnitTally tally, CancellationToken cancellation)
    {
        RandomStream Random(int b) => new RandomStream(_plan.Seed).Split(_plan.Stream).Split(tally.Work.Batches[b]);
        double[][][]?[] skeletons = Array.ConvertAll(batches, b => IsWhole ? null : field.DrawSkeleton(Random(b), cancellation));
        foreach (int number in tally.Work.Pieces)
        {
            PieceTargets piece = IsWhole ? _whole.Value : Read(number);
            JointField own = IsWhole ? field : PieceOf(field, piece.InOwnOrder);
            foreach ((int b, double[][][]? skeleton) in batches.Zip(skeletons))
            {
                Add(Array.ConvertAll(own.Draw(Random(b), cancellation, skeleton, number), piece.ByRank), piece, b, tally);
            }
        }
    }

    private JointField PieceOf(JointField skeleton, TargetBatch targets)
    {
        double cell = Math.Sqrt(((GridBlocks)_targets).AreaOf(targets.Frame.Rows[0]));
        return skeleton.Piece(targets.Frame.Sites, targets.Columns, Box.Around(targets.Frame.Sites).Grow(Margin * cell));
    }

    private void Add(double[][] variables, PieceTargets piece, int b, UnitTally tally)
    {
        RealisationBatch batch = _plan.Batches[tally.Work.Batches[b]];
        if (batch.Kept > 0)
        {
            tally.Kept[b].Add(_storage.PutArray(Keep(variables[.._plan.Summaries.Questions.Length], batch.Kept)));
        }

        if (_plan.Zones.Length == 0)
        {
            return;
        }

        byte[][] classes = _figures.Classify(variables);
        ClassChanges.Count(_plan.Summaries, classes, batch.Used, tally.Changes);
        int stride = tally.Work.Batches.Length * Batch;
        foreach ((int zone, int[] members) in piece.Zones.Zip(piece.Members))
        {
            int first = Array.BinarySearch(tally.Work.Zones, zone) * _figures.SumCount * stride;
            _figures.Add(members, piece.Weights, variables, classes, tally.Sums.AsSpan(first + b * Batch), stride);
        }

        foreach ((int s, BoundSide side) in _sides.Index())
        {
            Excursions.Lower(tally.Critical[b][s].AsSpan(0, batch.Used), piece.Doubts[s], classes[side.Response], side.OtherClasses);
        }
    }

    private static double[] Keep(double[][] responses, int count)
    {
        double[] kept = new double[responses[0].Length / Batch * responses.Length * count];
        for (int run = 0; run * count < kept.Length; run++)
        {
            (int target, int j) = Math.DivRem(run, responses.Length);
            responses[j].AsSpan(target * Batch, count).CopyTo(kept.AsSpan(run * count));
        }

        return kept;
    }

    private PieceTargets Read(int number)
    {
        Piece piece = _plan.Pieces[number];
        TargetBatch ranked = piece.Read(_targets);
        int[] ranks = ranked.RanksByPlace();
        if (_plan.Zones.Length == 0)
        {
            return new(ranked.Subset(ranks), ranks, [], [], [], []);
        }

        Rows rows = _plan.Summaries.Read(_storage, piece.FirstRank, piece.Count);
        return new(
            ranked.Subset(ranks),
            ranks,
            _plan.Zones[number].Zones,
            Packing.Unpack<int[][]>(_storage.Get(_plan.Zones[number].Members)),
            Array.ConvertAll(_sides, side => ClassBounds.Doubts(_plan.Summaries, rows, side)),
            Array.ConvertAll(ranked.Frame.Rows, _targets.WeightOf)
        );
    }

    /// <param name="InOwnOrder">The targets are simulated in the order of their places, however the map is cut into blocks.</param>
    /// <param name="Ranks">Of those, within the piece. All else here is in the order of the ranks.</param>
    private sealed record PieceTargets(
        TargetBatch InOwnOrder,
        int[] Ranks,
        int[] Zones,
        int[][] Members,
        float[][] Doubts,
        double[] Weights
    )
    {
        private readonly bool _isRanked = Ranks.Index().All(rank => rank.Item == rank.Index);

        public double[] ByRank(double[] panel)
        {
            double[] ranked = _isRanked ? panel : new double[panel.Length];
            for (int target = 0; !_isRanked && target < Ranks.Length; target++)
            {
                panel.AsSpan(target * Batch, Batch).CopyTo(ranked.AsSpan(Ranks[target] * Batch));
            }

            return ranked;
        }
    }

    /// <inheritdoc cref="Realised"/>
    private sealed record UnitTally(RealisingUnit Work, double[] Sums, double[][][] Critical, List<BlobRange>[] Kept, double[] Changes);
}
