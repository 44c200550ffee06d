using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>A mean over a zone's targets.</summary>
/// <param name="Sum">Its place among a zone's sums.</param>
/// <param name="Column">The column of the map whose mean over the zone is its expectation; −1 if there is none.</param>
[MessagePackObject]
internal sealed record ZoneMean([property: Key(0)] int Sum, [property: Key(1)] int Column);

/// <summary>A row of zones.csv for each zone: a mean over its targets, or the difference of two.</summary>
/// <param name="Response">−1 for the bioclimate.</param>
/// <param name="Extensive">The name of the figure times the zone's area.</param>
/// <param name="Class">−1 for none.</param>
[MessagePackObject]
internal sealed record ZoneFigure(
    [property: Key(0)] int Response,
    [property: Key(1)] string Name,
    [property: Key(2)] string Extensive,
    [property: Key(3)] int Class,
    [property: Key(4)] ZoneMean Mean,
    [property: Key(5)] ZoneMean? Less = null
);

/// <summary>Which sums over its targets each realisation gives a zone, and which figures come of them.</summary>
/// <remarks>A variable is a response, or after those a response under the what-if.</remarks>
internal sealed class ZoneFigures
{
    private const int Batch = FieldSimulator.Batch;

    private readonly SurfaceShape _shape;
    private readonly int[] _bioclimate;
    private readonly double[][] _breaks;

    /// <summary>For each variable, the place of its sum, which the counts of its classes follow.</summary>
    private readonly int[] _firsts;

    /// <summary>The first of the counts of targets that change class, which those of the bioclimates follow.</summary>
    private readonly int _changed;

    public ZoneFigures(SurfaceShape shape, Question[] questions, int[] bioclimate)
    {
        int[] responses = [.. Enumerable.Range(0, questions.Length), .. shape.Shifted];
        _shape = shape;
        _bioclimate = shape.Bioclimates > 0 ? bioclimate : [];

        // A datum on a bound comes back from its transform with rounding error, and must stay in its class.
        _breaks = Array.ConvertAll(responses, j =>
            Array.ConvertAll(questions[j].Breaks ?? [], bound => bound - 1e-9 * Math.Abs(bound) - 1e-12)
        );
        _firsts = [.. responses.Select((_, v) => responses.Take(v).Sum(j => 1 + shape.Classes[j]))];
        _changed = responses.Sum(j => 1 + shape.Classes[j]);
    }

    public int SumCount => _changed + _shape.Shifted.Length + _shape.Bioclimates;

    public IEnumerable<ZoneFigure> All()
    {
        var row = new SurfaceRow(_shape);
        ZoneMean Share(int j, int c) => new(_firsts[j] + 1 + c, row.Classes[j][c]);
        for (int j = 0; j < _shape.Classes.Length; j++)
        {
            yield return new(j, "mean", "total", -1, new(_firsts[j], row.ColumnOf(j, Statistic.Mean)));
            for (int c = 0; c < _shape.Classes[j]; c++)
            {
                yield return new(j, "share", "area", c, Share(j, c));
            }
        }

        for (int c = 0; c < _shape.Bioclimates; c++)
        {
            yield return new(-1, "share", "area", c, new(_changed + _shape.Shifted.Length + c, row.Bioclimates[c]));
        }

        foreach ((int i, int j) in _shape.Shifted.Index())
        {
            int first = _firsts[_shape.Classes.Length + i];
            yield return new(j, "shifted_mean", "shifted_total", -1, new(first, -1));
            yield return new(j, "changed_share", "changed_area", -1, new(_changed + i, row.Changes[i].First));
            for (int c = 0; c < _shape.Classes[j]; c++)
            {
                var shifted = new ZoneMean(first + 1 + c, row.ShiftedClasses[i][c]);
                yield return new(j, "shifted_share", "shifted_area", c, shifted);
                yield return new(j, "share_change", "area_change", c, shifted, Share(j, c));
            }
        }
    }

    /// <returns>For each variable, and last for the bioclimate, a panel of classes; an empty one where there are none.</returns>
    public byte[][] Classify(double[][] variables)
    {
        byte Bioclimate(double io, double ic) =>
            double.IsFinite(io + ic) ? (byte)MediterraneanBioclimate.NumberOf(io, ic) : (byte)0;
        byte[] bioclimates = _bioclimate is [int io, int ic] ? [.. variables[io].Zip(variables[ic], Bioclimate)] : [];
        return [.. variables.Zip(_breaks, (values, breaks) => breaks.Length == 0 ? [] : Classify(values, breaks)), bioclimates];
    }

    /// <summary>Adds some targets to a zone's sums, of which each has a row of <paramref name="stride"/> realisations.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(int[] members, double[] weights, double[][] variables, byte[][] classes, Span<double> sums, int stride)
    {
        for (int v = 0; v < variables.Length; v++)
        {
            Span<double> total = sums.Slice(_firsts[v] * stride, Batch);
            foreach (int target in members)
            {
                Vectors.AddScaled(total, weights[target], variables[v].AsSpan(target * Batch, Batch));
            }

            Count(members, weights, classes[v], sums[(_firsts[v] * stride)..], stride, firstRow: 1);
        }

        for (int i = 0; i < _shape.Shifted.Length; i++)
        {
            byte[] before = classes[_shape.Shifted[i]];
            byte[] after = classes[_shape.Classes.Length + i];
            foreach (int target in members)
            {
                for (int r = 0; r < Batch; r++)
                {
                    sums[(_changed + i) * stride + r] += before[target * Batch + r] == after[target * Batch + r] ? 0 : weights[target];
                }
            }
        }

        Count(members, weights, classes[^1], sums, stride, firstRow: _changed + _shape.Shifted.Length);
    }

    [MethodImpl(Simd.Hot)]
    private static void Count(int[] members, double[] weights, byte[] classes, Span<double> counts, int stride, int firstRow)
    {
        foreach (int target in classes.Length == 0 ? [] : members)
        {
            for (int r = 0; r < Batch; r++)
            {
                counts[(firstRow + classes[target * Batch + r]) * stride + r] += weights[target];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static byte[] Classify(double[] values, double[] breaks)
    {
        byte[] classes = new byte[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int found = 0;
            foreach (double bound in breaks)
            {
                found += values[i] >= bound ? 1 : 0;
            }

            classes[i] = (byte)found;
        }

        return classes;
    }
}
