using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

/// <summary>Some targets, with their covariates. The frame's rows are their places.</summary>
/// <param name="Columns">For each response, the columns of its trend.</param>
internal sealed record TargetBatch(Frame Frame, double[][][] Columns)
{
    /// <summary>
    /// The rank of the first. A target's rank is its number among the usable ones, block after block, and then slice after slice.
    /// </summary>
    public int FirstRank { get; init; }

    public int Count => Frame.Count;

    public TargetBatch Subset(int[] targets) =>
        new(Frame.Subset(targets), Array.ConvertAll(Columns, columns => Array.ConvertAll(columns, column => column.At(targets))));

    /// <summary>The numbers of the targets, in the order of their places.</summary>
    public int[] RanksByPlace()
    {
        int[] ranks = [.. Enumerable.Range(0, Count)];
        Array.Sort([.. Frame.Rows], ranks);
        return ranks;
    }

    /// <summary>Consecutive parts of at most so many targets, and of nearly equal size.</summary>
    public IEnumerable<TargetBatch> Chunks(int most)
    {
        int chunks = (Count + most - 1) / most;
        int Start(int chunk) => (int)((long)chunk * Count / chunks);
        return Enumerable
            .Range(0, chunks)
            .Select(chunk => chunks == 1 ? this : Subset([.. Enumerable.Range(Start(chunk), Start(chunk + 1) - Start(chunk))]));
    }
}

/// <summary>
/// Reads a job's targets, on a node or on its coordinator. Places are numbered from 0, and grouped in blocks: the squares of a grid, or
/// the single rows of a list. Threads may share one.
/// </summary>
internal abstract class TargetBlocks(TargetsData data)
{
    private readonly Func<Frame, double[][][]> _columns = DesignData.Columns(data.Designs);

    /// <summary>The number of blocks.</summary>
    public abstract int Count { get; }

    public TargetTimes? Times { get; } = data.Times;

    /// <summary>The number of times at which each target is wanted. Targets are read at the first.</summary>
    public int Slices => Times?.Values.Length ?? 1;

    public abstract int BlockOf(int place);

    /// <summary>The places that the job asks for in some blocks, usable or not, in parts of bounded size.</summary>
    public abstract IEnumerable<Frame> Candidates(int[] blocks);

    /// <summary>What a place counts for in a mean. It is 1, unless the places are cells of unequal area.</summary>
    public virtual double WeightOf(int place) => 1;

    public TargetBatch At(int[] places) => WithColumns(Read(places));

    /// <summary>The usable ones of some places that the job asks for.</summary>
    public TargetBatch UsableAt(int[] places) => Usable(Read(places));

    /// <summary>The candidates that have a site, and a value in every column.</summary>
    [MethodImpl(Simd.Hot)]
    public TargetBatch Usable(Frame candidates)
    {
        TargetBatch all = WithColumns(candidates);
        double[][] columns = [.. all.Columns.SelectMany(ofResponse => ofResponse)];
        int[] usable = new int[all.Count];
        int count = 0;
        for (int i = 0; i < usable.Length; i++)
        {
            bool isUsable = candidates.Sites[i].IsFinite;
            foreach (double[] column in columns)
            {
                isUsable &= double.IsFinite(column[i]);
            }

            usable[count] = i;
            count += isUsable ? 1 : 0;
        }

        return count == all.Count ? all : all.Subset(usable[..count]);
    }

    public IEnumerable<TargetBatch> Usable(int[] blocks) => Candidates(blocks).Select(Usable);

    public int[] UsablePlaces(int[] blocks) => [.. Usable(blocks).SelectMany(batch => batch.Frame.Rows)];

    /// <summary>The same targets at one of the times.</summary>
    public TargetBatch Slice(TargetBatch targets, int slice) => slice == 0 ? targets : WithColumns(targets.Frame, slice);

    /// <summary>The same targets at each time in turn. Of the covariates only the columns are kept.</summary>
    public TargetBatch ThroughTime(TargetBatch targets)
    {
        if (Slices == 1)
        {
            return targets;
        }

        TargetBatch[] slices = [.. Enumerable.Range(0, Slices).Select(slice => Slice(targets, slice))];
        T[] Joined<T>(Func<TargetBatch, T[]> part) => [.. slices.SelectMany(part)];
        Frame frame = targets.Frame with
        {
            Rows = Joined(slice => slice.Frame.Rows),
            Sites = Joined(slice => slice.Frame.Sites),
            OnSphere = targets.Frame.OnSphere is null ? null : Joined(slice => slice.Frame.Positions),
            Numbers = new Dictionary<string, double[]>(),
            Levels = new Dictionary<string, string?[]>(),
        };
        return new(frame, [.. targets.Columns.Select((own, j) => own.Select((_, c) => Joined(slice => slice.Columns[j][c])).ToArray())]);
    }

    protected abstract Frame Read(int[] places);

    private TargetBatch WithColumns(Frame places, int slice = 0)
    {
        Frame frame = Times?.Slice(places, slice) ?? places;
        return new(frame, _columns(frame));
    }
}
