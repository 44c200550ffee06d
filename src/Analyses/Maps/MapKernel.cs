using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Maps;

/// <summary>
/// Units are runs of blocks: a <see cref="MapUnit"/> in, a <see cref="MapPart"/> out. A unit reads its own targets, predicts, and
/// stores its part of each result file, finished.
/// </summary>
internal sealed class MapKernel : IKernel
{
    /// <summary>Finishes blocks whose rows an earlier stage has predicted.</summary>
    public const string GatherName = "map.gather/2";

    private readonly MapPlan _plan;
    private readonly IJobStorage _storage;
    private readonly TargetBlocks _targets;
    private readonly IMapFile[] _files;
    private readonly IPredictor? _predictor;

    /// <param name="open">Makes the predictor from <see cref="MapPlan.Model"/>; null for a stage that only gathers.</param>
    public MapKernel(byte[] stageInput, IJobStorage storage, Func<byte[], IPredictor>? open)
    {
        _plan = Packing.Unpack<MapPlan>(stageInput);
        _storage = storage;
        _targets = _plan.Targets.Open(storage);
        _files = MapFiles.Of(_targets, _plan.Schema);
        _predictor = open?.Invoke(_plan.Model);
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        MapUnit work = Packing.Unpack<MapUnit>(input);
        MapPart part =
            work.OnlyShows ? Show(work, cancellation)
            : work.Piece is var (from, to) ? PredictPiece(work, from, to, cancellation)
            : Finish(work, cancellation);
        return new(Packing.Pack(part), []);
    }

    [MethodImpl(Simd.Hot)]
    private static void Keep(Rows rows, int[] columns, Stream kept)
    {
        double[] values = new double[rows.Count * columns.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = rows[i / columns.Length][columns[i % columns.Length]];
        }

        kept.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private static ReadOnlySpan<byte> BytesOf(Rows rows) => MemoryMarshal.AsBytes(rows.Values.AsSpan(0, rows.Count * rows.Width));

    private MapPart PredictPiece(MapUnit work, int from, int to, CancellationToken cancellation)
    {
        int[] places = _targets.UsablePlaces(work.Blocks)[(from - work.FirstRank)..(to - work.FirstRank)];
        var digest = MapDigest.Empty(_plan.Schema);
        using var kept = new MemoryStream();
        foreach ((_, Rows rows) in Predict([_targets.At(places)], from, null, cancellation))
        {
            digest.Note(rows.Notes);
            kept.Write(BytesOf(rows));
        }

        return new(digest, [], [], Put(kept)[0]);
    }

    private MapPart Show(MapUnit work, CancellationToken cancellation)
    {
        float[] shown = NothingShown(work);
        foreach ((int[] places, Rows rows) in Predict([_targets.UsableAt(work.Shown)], 0, null, cancellation))
        {
            Pick(work.Shown, places, rows, shown);
        }

        return new(MapDigest.Empty(_plan.Schema), MemoryMarshal.AsBytes(shown.AsSpan()).ToArray(), [], null);
    }

    private float[] NothingShown(MapUnit work) => [.. Enumerable.Repeat(float.NaN, _plan.Schema.Shown.Count * work.Shown.Length)];

    private MapPart Finish(MapUnit work, CancellationToken cancellation)
    {
        var digest = MapDigest.Empty(_plan.Schema);
        var supported = MapDigest.Empty(_plan.Schema);
        float[] shown = NothingShown(work);
        MemoryStream[] outputs = Array.ConvertAll(_files, _ => new MemoryStream());
        IPartWriter[] writers = [.. _files.Zip(outputs, (file, output) => file.Begin(work.Span, output))];
        using var kept = new MemoryStream();
        foreach ((int[] places, Rows rows) in Predict(_targets.Usable(work.Blocks), work.FirstRank, work.Predicted, cancellation))
        {
            var own = MapDigest.Of(rows, _plan.Schema);
            digest.Merge(own);
            if (_plan.Schema.Extrapolation?.Supported(rows) is { } within)
            {
                supported.Merge(ReferenceEquals(within, rows) ? own : MapDigest.Of(within, _plan.Schema));
            }

            Pick(work.Shown, places, rows, shown);
            Array.ForEach(writers, writer => writer.Write(places, rows));
            Keep(rows, work.KeptColumns, kept);
        }

        EncodedBlock[][] tiles = Array.ConvertAll(writers, writer => writer.Complete());
        FilePart[] parts = [.. Put(outputs).Zip(tiles, (bytes, blocks) => new FilePart(bytes, blocks))];
        return new(digest, MemoryMarshal.AsBytes(shown.AsSpan()).ToArray(), parts, work.KeptColumns.Length > 0 ? Put(kept)[0] : null)
        {
            Supported = _plan.Schema.Extrapolation is null ? null : supported,
        };
    }

    /// <summary>The rows of some batches of targets, a few at a time. Each is overwritten by the next.</summary>
    /// <param name="rank">Of the first target.</param>
    /// <param name="predicted">The rows of all the batches, if they are stored.</param>
    private IEnumerable<(int[] Places, Rows Rows)> Predict(
        IEnumerable<TargetBatch> batches,
        int rank,
        BlobRange[]? predicted,
        CancellationToken cancellation
    )
    {
        int width = _plan.Schema.Width;
        int firstRank = rank;
        double[] values = [];
        foreach (TargetBatch targets in batches.SelectMany(batch => batch.Chunks(_plan.MostAtOnce)))
        {
            cancellation.ThrowIfCancellationRequested();
            values = values.Length < targets.Count * width ? new double[targets.Count * width] : values;
            var rows = new Rows(values, targets.Count, width);
            if (predicted is null)
            {
                PredictSlices(targets, rank, rows, cancellation);
            }
            else
            {
                _storage.Read(predicted.Part(8L * width * (rank - firstRank), 8L * width * targets.Count), values.AsSpan());
            }

            rank += targets.Count;
            yield return (targets.Frame.Rows, rows);
        }
    }

    private void PredictSlices(TargetBatch targets, int rank, Rows rows, CancellationToken cancellation)
    {
        int width = _plan.Schema.SliceWidth;
        Rows own = _plan.Schema.Slices == 1 ? rows : new(new double[rows.Count * width], rows.Count, width);
        for (int slice = 0; slice < _plan.Schema.Slices; slice++)
        {
            TargetBatch atTime = _targets.Slice(targets, slice) with { FirstRank = slice * _plan.Usable + rank };
            Array.Fill(own.Values, double.NaN);
            _predictor!.Predict(atTime, own, cancellation);
            _plan.Schema.Extrapolation?.Mark(atTime.Frame, own);
            for (int target = 0; _plan.Schema.Slices > 1 && target < rows.Count; target++)
            {
                own[target].CopyTo(rows[target][(slice * width)..]);
            }

            foreach ((string name, double value) in own.Notes.ToArray())
            {
                rows.Notes[name] = Math.Max(value, rows.Notes.GetValueOrDefault(name, value));
            }
        }
    }

    /// <summary>Copies the shown columns of the shown places.</summary>
    /// <param name="places">Rising, as are the wanted ones.</param>
    private void Pick(int[] wanted, int[] places, Rows rows, float[] shown)
    {
        int found = Array.BinarySearch(wanted, places[0]);
        for (int w = found >= 0 ? found : ~found; w < wanted.Length && wanted[w] <= places[^1]; w++)
        {
            int target = Array.BinarySearch(places, wanted[w]);
            for (int layer = 0; target >= 0 && layer < _plan.Schema.Shown.Count; layer++)
            {
                shown[layer * wanted.Length + w] = (float)rows[target][_plan.Schema.Shown[layer]];
            }
        }
    }

    /// <summary>Stores some parts as one blob, since each blob costs a request or a flush to the disk.</summary>
    private BlobRange[] Put(params MemoryStream[] parts)
    {
        int length = (int)parts.Sum(part => part.Length);
        using IMemoryOwner<byte> rented = MemoryPool<byte>.Shared.Rent(length);
        Memory<byte> joined = rented.Memory[..length];
        int[] starts = new int[parts.Length + 1];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i].GetBuffer().AsSpan(0, (int)parts[i].Length).CopyTo(joined.Span[starts[i]..]);
            starts[i + 1] = starts[i] + (int)parts[i].Length;
        }

        string hash = joined.Length == 0 ? "" : _storage.Put(joined).Hash;
        return [.. parts.Select((part, i) => new BlobRange(hash, starts[i], (int)part.Length))];
    }
}
