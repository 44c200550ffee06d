using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using static ActorGeo.Statistics.Kriging.LaneSystems;

namespace ActorGeo.Statistics.Kriging;

/// <summary>The neighbourhoods of up to eight targets that share a support, and the kriging systems that they give.</summary>
/// <remarks>
/// Each response has as many slots as its longest neighbourhood. A lane fills its spare slots with observations that are
/// independent of everything, and so get no weight.
/// </remarks>
internal sealed class NeighbourBatch
{
    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;
    private readonly LaneSystems _systems;

    /// <summary>For each response and lane, its neighbours' places in that response's part.</summary>
    private readonly int[][][] _neighbours;
    private readonly int[,] _counts;
    private readonly int[] _firstSlot;
    private readonly int[] _entries;
    private readonly int[] _jitterSteps = new int[Lanes];
    private readonly double[] _weights;

    /// <summary>The neighbours' offsets from their targets: along X and Y, and unless the sites are flat along Z and T.</summary>
    private readonly AlignedBuffer[] _offsets;

    /// <summary>Their offsets from one neighbour.</summary>
    private readonly AlignedBuffer[] _lags;

    public NeighbourBatch(ObservationStack stack, CovarianceFunction covariance, int mostNeighbours)
    {
        _stack = stack;
        _covariance = covariance;
        _systems = new LaneSystems(stack.TrendColumns, stack.Parts.Length);
        _neighbours =
        [
            .. stack.Parts.Select(part => Enumerable.Range(0, Lanes).Select(_ => new int[Math.Min(part.Count, mostNeighbours)]).ToArray()),
        ];
        int slots = _neighbours.Sum(lanes => lanes[0].Length);
        _counts = new int[stack.Parts.Length, Lanes];
        _firstSlot = new int[stack.Parts.Length + 1];
        _entries = new int[slots];
        _weights = new double[slots];
        AlignedBuffer[] Axes() => [.. Enumerable.Range(0, stack.IsFlat ? 2 : 4).Select(_ => new AlignedBuffer(slots * Lanes))];
        _offsets = Axes();
        _lags = Axes();
    }

    /// <summary>The most jitter that any system so far has needed.</summary>
    public double GreatestJitter { get; private set; }

    /// <summary>For each lane, a map of the plane about its target, which must then be a point; null for none.</summary>
    public Metric[]? Stretches { get; init; }

    public void Set(int lane, int response, ReadOnlySpan<int> neighbours)
    {
        neighbours.CopyTo(_neighbours[response][lane]);
        _counts[response, lane] = neighbours.Length;
    }

    /// <summary>Solves for the targets from <paramref name="first"/>, one in each lane that is used.</summary>
    /// <exception cref="ArithmeticException">No jitter suffices, which a valid model does not bring about.</exception>
    [MethodImpl(Simd.Hot)]
    public void Solve(KrigingTargets targets, int first, int used)
    {
        for (int b = 0; b < _stack.Parts.Length; b++)
        {
            int longest = 0;
            for (int lane = 0; lane < Lanes; lane++)
            {
                _counts[b, lane] = lane < used ? _counts[b, lane] : 0;
                longest = Math.Max(longest, _counts[b, lane]);
            }

            _firstSlot[b + 1] = _firstSlot[b] + longest;
        }

        // A singular lane gets more jitter, and all are solved again. The others keep theirs, so no target's answer depends on its batch.
        Array.Clear(_jitterSteps);
        bool again = true;
        while (again)
        {
            _systems.Reset(_firstSlot[^1]);
            Gather(targets, first, used);
            FillCovariances(targets.SupportOf(first));
            for (int lane = 0; lane < Lanes; lane++)
            {
                Finish(lane);
            }

            _systems.Solve();
            again = false;
            for (int lane = 0; lane < used; lane++)
            {
                if (_systems.IsSingular(lane))
                {
                    _jitterSteps[lane]++;
                    if (_jitterSteps[lane] == Jitter.Steps.Length)
                    {
                        throw new ArithmeticException("The covariance matrix of a neighbourhood is not positive definite.");
                    }

                    again = true;
                    GreatestJitter = Math.Max(GreatestJitter, Jitter.Steps[_jitterSteps[lane]]);
                }
            }
        }
    }

    /// <summary>The solution for a response in one lane. The next call overwrites it.</summary>
    [MethodImpl(Simd.Hot)]
    public KrigingWeights Weights(int lane, int response, double priorVariance)
    {
        Span<double> solved = _systems.Side(response);
        int count = 0;
        for (int b = 0; b < _stack.Parts.Length; b++)
        {
            int[] neighbours = _neighbours[b][lane];
            int first = _stack.Parts[b].First;
            for (int i = 0, end = _counts[b, lane], at = _firstSlot[b] * Lanes + lane; i < end; i++, at += Lanes, count++)
            {
                _entries[count] = first + neighbours[i];
                _weights[count] = solved[at];
            }
        }

        return new(_entries.AsSpan(0, count), _weights.AsSpan(0, count), priorVariance + _systems.VarianceChange(response, lane));
    }

    /// <summary>The offsets and the design, and the nugget that a target shares with observations at its site.</summary>
    [MethodImpl(Simd.Hot)]
    private void Gather(KrigingTargets targets, int first, int used)
    {
        Span<double> x = _offsets[0].Span;
        Span<double> y = _offsets[1].Span;
        for (int b = 0; b < _stack.Parts.Length; b++)
        {
            ObservationStack.Part part = _stack.Parts[b];
            for (int lane = 0; lane < used; lane++)
            {
                Site site = targets.Sites[first + lane];
                int start = _firstSlot[b] * Lanes + lane;
                ReadOnlySpan<int> neighbours = _neighbours[b][lane].AsSpan(0, _counts[b, lane]);
                for (int i = 0, at = start; i < neighbours.Length; i++, at += Lanes)
                {
                    Site neighbour = part.Sites[neighbours[i]];
                    Site offset = site.LagTo(neighbour);
                    (x[at], y[at]) = Stretches is null ? offset : Stretches[lane].Apply(offset);
                    if (_offsets.Length > 2)
                    {
                        _offsets[2].Span[at] = offset.Z;
                        _offsets[3].Span[at] = offset.T;
                    }

                    if (x[at] == 0 && y[at] == 0 && offset.Z == 0 && offset.T == 0 && targets.Quantity == Quantity.Value)
                    {
                        for (int a = 0; a < _stack.Parts.Length; a++)
                        {
                            _systems.Side(a)[at] = _covariance.Nugget[a, b] / _stack.RowsAt(neighbour).Length;
                        }
                    }
                }

                for (int c = 0; c < part.Design.Length; c++)
                {
                    Span<double> column = _systems.DesignColumn(part.FirstColumn + c);
                    Span<double> design = part.Design[c];
                    _systems.TargetTrend(b)[(part.FirstColumn + c) * Lanes + lane] = targets.Design[b][c][first + lane];
                    for (int i = 0; i < neighbours.Length; i++)
                    {
                        column[start + i * Lanes] = design[neighbours[i]];
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FillCovariances(BlockSupport support)
    {
        for (int a = 0; a < _stack.Parts.Length; a++)
        {
            for (int b = 0; b < _stack.Parts.Length; b++)
            {
                Range slots = (_firstSlot[b] * Lanes)..(_firstSlot[b + 1] * Lanes);
                support.AddCovariances(_covariance, a, b, LagsIn(_offsets, slots), _systems.Side(a)[slots]);
            }

            for (int row = _firstSlot[a]; row < _firstSlot[a + 1]; row++)
            {
                for (int axis = 0; axis < _offsets.Length; axis++)
                {
                    LagsFrom(row, _offsets[axis], _lags[axis]);
                }

                for (int b = 0; b <= a; b++)
                {
                    Range slots = (_firstSlot[b] * Lanes)..(Math.Min(row, _firstSlot[b + 1]) * Lanes);
                    _covariance.Add(a, b, LagsIn(_lags, slots), 1, _systems.Row(row)[slots]);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Lags LagsIn(AlignedBuffer[] axes, Range slots) =>
        new(axes[0].Span[slots], axes[1].Span[slots], default)
        {
            Z = axes.Length > 2 ? axes[2].Span[slots] : [],
            T = axes.Length > 2 ? axes[3].Span[slots] : [],
        };

    [MethodImpl(Simd.Inline)]
    private static void LagsFrom(int slot, AlignedBuffer offsets, AlignedBuffer lags)
    {
        ref double from = ref offsets.Start;
        ref double to = ref lags.Start;
        for (int lane = 0; lane < Lanes; lane += PortableLanes.Count)
        {
            PortableLanes origin = PortableLanes.Load(ref from, slot * Lanes + lane);
            for (nint at = lane; at < slot * Lanes; at += Lanes)
            {
                (PortableLanes.Load(ref from, at) - origin).Store(ref to, at);
            }
        }
    }

    /// <summary>Sets a lane's diagonal, empties its spare slots, and adds the noise that two responses of one row share.</summary>
    [MethodImpl(Simd.Hot)]
    private void Finish(int lane)
    {
        double diagonal = 1 + Jitter.Steps[_jitterSteps[lane]];
        for (int a = 0; a < _stack.Parts.Length; a++)
        {
            for (int slot = _firstSlot[a], spare = slot + _counts[a, lane]; slot < _firstSlot[a + 1]; slot++)
            {
                Span<double> row = _systems.Row(slot);
                row[slot * Lanes + lane] = diagonal;
                if (slot >= spare)
                {
                    Empty(slot, lane);
                    continue;
                }

                for (int b = 0; b < a; b++)
                {
                    int twin = _stack.Parts[b].IndexOf(_stack.Parts[a].Rows[_neighbours[a][lane][slot - _firstSlot[a]]]);
                    if (_neighbours[b][lane].AsSpan(0, _counts[b, lane]).IndexOf(twin) is >= 0 and int i)
                    {
                        row[(_firstSlot[b] + i) * Lanes + lane] += _covariance.Nugget[a, b] + _covariance.Error[a, b];
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Empty(int slot, int lane)
    {
        for (int other = 0; other < _firstSlot[^1] + _stack.TrendColumns + _stack.Parts.Length; other++)
        {
            if (other != slot)
            {
                _systems.Row(Math.Max(slot, other))[Math.Min(slot, other) * Lanes + lane] = 0;
            }
        }
    }
}
