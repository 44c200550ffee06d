using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Maps;

/// <summary>The one way from targets to result files: count the usable targets, predict them in units, and join the units' parts.</summary>
/// <remarks>The coordinator keeps a count for each block, and what the report draws. It never sees a whole result.</remarks>
internal sealed class Map
{
    /// <summary>So many places take a few hundredths of a second. They are counted at once, so that 'check' can refuse and warn.</summary>
    private const int MostCountedAtOnce = 300_000;

    /// <summary>The cells that one unit scans.</summary>
    private const int ScannedCells = 1 << 19;

    private readonly TargetBlocks _blocks;
    private readonly TargetsData _data;
    private readonly Action<Census> _check;
    private readonly int _estimate;
    private Census? _census;
    private MapImage? _image;

    /// <param name="designs">A usable target has a value in every column of these.</param>
    /// <param name="check">Refuses or warns, once the targets are counted.</param>
    public Map(TargetSet targets, DesignData[] designs, MapSchema schema, Action<Census> check)
    {
        Targets = targets;
        Schema = ThroughTime(schema);
        _check = check;
        _data = targets.Describe(designs, BlockSide(Schema.Width));
        _blocks = targets.Open(_data);
        if (_blocks is GridBlocks { Grid.Count: > MostCountedAtOnce } grid)
        {
            _estimate = grid.EstimateCandidates();
        }
        else
        {
            Counted(Census.Of(_blocks, (0, _blocks.Count), default));
        }
    }

    /// <summary>Other results at the same targets, with the same ranks.</summary>
    public Map(Map other, MapSchema schema)
    {
        Targets = other.Targets;
        Schema = ThroughTime(schema);
        _check = other._check;
        _data = other._data;
        _blocks = other._blocks;
        _census = other._census;
        _image = other._image;
    }

    public TargetSet Targets { get; }

    public MapSchema Schema { get; }

    /// <summary>The usable targets. Until a large grid is scanned, it is an estimate of its cells in the window.</summary>
    public int Count => _census?.Count ?? _estimate;

    /// <summary>The usable targets at all their times.</summary>
    public long CountThroughTime => (long)Count * Schema.Slices;

    /// <summary>The places that the job asks for, usable or not, once they are counted.</summary>
    public int Candidates => _census!.Candidates;

    /// <summary>It is there once the targets are counted.</summary>
    public Census Census => _census!;

    public string Description => $"{(_census is null ? "about " : "")}{Count:N0} {Targets.Noun}"
        + (Schema.Slices > 1 ? $" at {Schema.Slices} times" : "");

    /// <summary>What a thread holds while it finishes a block.</summary>
    public long BytesPerThread => _blocks is GridBlocks grid ? grid.Side * grid.Side * (100 + 8L * Schema.Width) : 10_000_000;

    /// <summary>What the coordinator holds: the targets, and the report's pixels.</summary>
    public long SharedBytes => Targets.Bytes + Math.Min(Count, MapImage.MaxPixels) * (100 + 12L * Schema.Shown.Count);

    /// <summary>Whether the targets are the cells of a grid.</summary>
    public bool IsGrid => _blocks is GridBlocks;

    /// <summary>The coordinates that the results give a place: those of its row, or of its cell's centre on its grid.</summary>
    public Site Written(int place) => _blocks is GridBlocks grid ? grid.Grid.Centre(place) : ((ListBlocks)_blocks).Written[place];

    /// <summary>The system of those coordinates.</summary>
    public CoordinateSystem System => _blocks is GridBlocks grid ? grid.System : ((ListedTargets)Targets).System;

    /// <summary>For a stage whose units each need every usable target. It is there once they are counted.</summary>
    public AllTargets All => new(_data, _census!.Occupied(0, _blocks.Count));

    /// <summary>It is there once the stages have run.</summary>
    public MapResult Result { get; private set; } = null!;

    /// <summary>Reads every usable target here, in the order of their places. Only jobs that limit their number do so.</summary>
    public TargetBatch ReadAll()
    {
        if (_census is null)
        {
            Counted(Census.Of(_blocks, (0, _blocks.Count), default));
        }

        return _blocks.At([.. _blocks.UsablePlaces(All.Blocks).Order()]);
    }

    /// <summary>At most so many usable targets, from all over the map. It follows <see cref="Scan"/>.</summary>
    public TargetBatch Sample(int most)
    {
        // A block of a grid is read whole, so only a few are.
        const int MostGridBlocks = 6;
        static int[] Spread(int[] all, int count) =>
            all.Length <= count ? all : [.. Enumerable.Range(0, count).Select(i => all[(2L * i + 1) * all.Length / (2 * count)])];
        int[] blocks = Spread(All.Blocks, _blocks is GridBlocks ? MostGridBlocks : most);
        TargetBatch sample = _blocks.ThroughTime(_blocks.At([.. Spread(_blocks.UsablePlaces(blocks), most).Order()]));
        return sample.Subset(Spread([.. Enumerable.Range(0, sample.Count)], most));
    }

    /// <summary>Counts the usable targets, unless that is done.</summary>
    public IEnumerable<Stage> Scan()
    {
        if (_census is not null)
        {
            yield break;
        }

        int each = ScannedCells / (_data.Side * _data.Side);
        var parts = new List<Census>();
        yield return new Stage
        {
            Title = "Scanning",
            Worker = WorkerKind.Tile,
            Kernel = ScanKernel.Name,
            Input = Packing.Pack(_data),
            Units = (_blocks.Count + each - 1) / each,
            UnitInput = unit => Packing.Pack((unit * each, Math.Min(_blocks.Count, (unit + 1) * each))),
            Fold = (_, outputs) =>
            {
                Census part = Packing.Unpack<Census>(outputs[0]);
                parts.Add(part.Refusal is null ? part : throw new InputException(part.Refusal));
            },
        };

        Counted(Census.Join(parts));
    }

    /// <summary>Predicts the map and writes its files. It follows <see cref="Scan"/>.</summary>
    public IEnumerable<Stage> Stages(MapWork work, ResultFolder results)
    {
        Result = new MapResult(Schema, _image ??= Targets.Image(_census!.Bounds)) { KeptColumns = work.KeptColumns };
        Schema.OutlinesClasses = results.OutlinesClasses;
        results.Layers.AddRange(Targets is ListedTargets listed ? MapLayers.Of(listed, Schema) : []);
        var plan = new MapPlan(_data, Schema, work.Model, work.MostAtOnce, Count);
        if (IsOneStage(work))
        {
            return Finish(work, plan, null, results);
        }

        var gathering = MapWork.Of("Writing", MapKernel.GatherName, [], this, 0, 8 * Schema.Width);
        gathering = gathering with { KeptColumns = work.KeptColumns };
        var predicted = new List<BlobRange>();
        return Finish(gathering, new(_data, Schema, [], gathering.MostAtOnce, Count), predicted, results)
            .Prepend(Pieces(work, plan, predicted));
    }

    /// <summary>Predicts only the targets that an image shows, and writes nothing.</summary>
    /// <param name="work">For so many targets.</param>
    /// <param name="result">It gets the values, at its own image.</param>
    public Stage Glance(MapWork work, MapResult result)
    {
        int[][] positions = work.Pieces.Cut([.. Enumerable.Range(0, result.Image.Shown.Count)]);
        MapUnit Unit(int unit) => new([], 0) { Shown = Array.ConvertAll(positions[unit], at => result.Image.Shown[at]), OnlyShows = true };
        return StageOf(work, new(_data, Schema, work.Model, work.MostAtOnce, Count), positions.Length, Unit, (unit, part) =>
            result.Add(part, positions[unit])
        );
    }

    /// <summary>Blocks are as large as keeps one of all the bands within about 25 MB.</summary>
    private static int BlockSide(int width) =>
        width switch
        {
            <= 96 => 256,
            <= 384 => 128,
            _ => 64,
        };

    private MapSchema ThroughTime(MapSchema schema)
    {
        if (Targets.Times is { } times)
        {
            schema.Repeat(times.Texts);
        }

        return schema;
    }

    private void Counted(Census census)
    {
        _census = census;
        _check(census);
    }

    /// <summary>
    /// Whether a whole block is little enough work for one unit: a small share of the map, and quick to repeat after a fault.
    /// </summary>
    private bool IsOneStage(MapWork work) =>
        _blocks is ListBlocks
        || _census!.Usable.Max() * work.SecondsPerTarget <= Math.Clamp(Count * work.SecondsPerTarget / 48, 0.4, 10);

    private Stage Pieces(MapWork work, MapPlan plan, List<BlobRange> predicted)
    {
        MapUnit Unit(Range ranks)
        {
            int first = _census!.BlockOf(ranks.Start.Value);
            int[] blocks = _census.Occupied(first, _census.BlockOf(ranks.End.Value - 1) + 1);
            return new(blocks, _census.RankOf(first)) { Piece = (ranks.Start.Value, ranks.End.Value) };
        }

        return StageOf(work, plan, work.Pieces.Count, unit => Unit(work.Pieces[unit]), (_, part) =>
        {
            Result.Digest.Note(part.Digest.Notes);
            predicted.Add(part.Rows!);
        });
    }

    /// <param name="predicted">Every target's row, by rank, once the stage before has run; null if this stage predicts.</param>
    private IEnumerable<Stage> Finish(MapWork work, MapPlan plan, List<BlobRange>? predicted, ResultFolder results)
    {
        // A unit starts at the block that holds the first target of a piece.
        IEnumerable<int> later = Enumerable
            .Range(1, work.Pieces.Count - 1)
            .Select(piece => _census!.BlockOf(work.Pieces[piece].Start.Value));
        int[] starts = [0, .. later.Where(block => _census!.RankOf(block) > 0).Distinct(), _blocks.Count];
        int[][] shown = ShownBy(starts);
        MapUnit Unit(int unit)
        {
            int rank = _census!.RankOf(starts[unit]);
            long rowBytes = 8L * Schema.Width;
            return new(_census.Occupied(starts[unit], starts[unit + 1]), rank)
            {
                Span = (starts[unit], starts[unit + 1]),
                Shown = Array.ConvertAll(shown[unit], position => Result.Image.Shown[position]),
                Predicted = predicted?.Part(rowBytes * rank, rowBytes * (_census.RankOf(starts[unit + 1]) - rank)),
                KeptColumns = Schema.InEachSlice(work.KeptColumns),
            };
        }

        var parts = new List<FilePart[]>();
        yield return StageOf(work, plan, starts.Length - 1, Unit, (unit, part) =>
        {
            Result.Add(part, shown[unit]);
            parts.Add(part.Files);
        });

        foreach ((int f, IMapFile file) in MapFiles.Of(_blocks, Schema).Index())
        {
            file.Assemble(results, parts.ConvertAll(files => files[f]));
        }
    }

    /// <summary>For each unit, the positions in <see cref="MapImage.Shown"/> of its places.</summary>
    private int[][] ShownBy(int[] starts)
    {
        List<int>[] positions = [.. starts.Skip(1).Select(_ => new List<int>())];
        IReadOnlyList<int> places = Result.Image.Shown;
        for (int position = 0; position < places.Count; position++)
        {
            int found = Array.BinarySearch(starts, _blocks.BlockOf(places[position]));
            positions[found >= 0 ? found : ~found - 1].Add(position);
        }

        return Array.ConvertAll(positions, list => list.ToArray());
    }

    private static Stage StageOf(MapWork work, MapPlan plan, int units, Func<int, MapUnit> input, Action<int, MapPart> fold) =>
        new()
        {
            Title = work.Title,
            Worker = WorkerKind.Tile,
            Kernel = work.Kernel,
            Input = Packing.Pack(plan),
            Units = units,
            UnitInput = unit => Packing.Pack(input(unit)),
            Fold = (unit, outputs) => fold(unit, Packing.Unpack<MapPart>(outputs[0])),
        };
}
