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
    private readonly int _first;
    private readonly int _count;
    private readonly Tie[] _ties;

    /// <param name="areTied">False for targets that are further observations, with noise of their own wherever they are.</param>
    /// <param name="areRowsGiven">Whether the noise of the data's rows is known, and in the panel before it is drawn.</param>
    public WhiteField(ObservationStack stack, Site[] targets, bool areTied, bool areRowsGiven)
    {
        int observed = stack.Source.Sites.Length;
        var distinct = new DistinctSites(targets);
        Rows = [.. Enumerable.Range(0, observed), .. distinct.Numbers.Select(number => observed + number)];
        _first = areRowsGiven ? observed : 0;
        _count = observed + distinct.Sites.Length;
        IEnumerable<Tie> ties = distinct.Sites.Select((site, number) => new Tie(observed + number, stack.RowsAt(site)));
        _ties = areTied ? [.. ties.Where(tie => tie.Observations.Length > 0)] : [];
    }

    public int[] Rows { get; }

    [MethodImpl(Simd.Hot)]
    public void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation)
    {
        NormalNoise.Fill(random, panel[(_first * Width)..(_count * Width)]);
        foreach ((int row, int[] observations) in _ties)
        {
            // The mean of m observations' noise has variance 1 / m, so the target's own noise supplies the rest.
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

    /// <summary>A target's row, and the rows of the observations at its site.</summary>
    private readonly record struct Tie(int Row, int[] Observations);
}
