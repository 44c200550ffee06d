using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>White noise at the rows of the data and then at some targets, tied as <see cref="ObservationStack.RowsAt"/> says.</summary>
internal sealed class WhiteField : IUnitField
{
    private readonly int _count;
    private readonly (int Row, int[] Observations)[] _tied;

    public WhiteField(ObservationStack stack, Site[] targets)
    {
        int observed = stack.Source.Sites.Length;
        var distinct = new DistinctSites(targets);
        Rows = [.. Enumerable.Range(0, observed), .. distinct.Numbers.Select(number => observed + number)];
        _count = observed + distinct.Sites.Length;
        _tied = [.. distinct.Sites.Select((site, number) => (observed + number, stack.RowsAt(site))).Where(tie => tie.Item2.Length > 0)];
    }

    public int[] Rows { get; }

    [MethodImpl(Simd.Hot)]
    public void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation)
    {
        NormalNoise.Fill(random, panel[..(_count * Width)]);
        foreach ((int row, int[] observations) in _tied)
        {
            Span<double> values = panel.Slice(row * Width, Width);
            foreach (ref double value in values)
            {
                value *= Math.Sqrt(1 - 1.0 / observations.Length);
            }

            foreach (int observation in observations)
            {
                Vectors.AddScaled(values, 1.0 / observations.Length, panel.Slice(observation * Width, Width));
            }
        }
    }
}
