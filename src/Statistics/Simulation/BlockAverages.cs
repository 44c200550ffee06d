using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Reduces a batch of one response's realisations at nodes to layers at targets, as floats about a level.</summary>
/// <remarks>
/// The first layer is the average on the formula's scale. Where that is not the average on the data's scale, a second layer
/// holds the latter, transformed. The nugget cancels in the first, but shifts the second, so each node is averaged over it.
/// </remarks>
/// <param name="blocks">Null for points; else the weights of the nodes of each block, or of all alike.</param>
internal sealed class BlockAverages(double[][]? blocks, Transform transform, double level, double nugget)
{
    private const int Batch = FieldSimulator.Batch;

    /// <summary>The Gauss-Hermite rule of five nodes, for a standard normal.</summary>
    private static readonly (double Z, double Weight)[] Normal =
    [
        (0, 8.0 / 15),
        .. new[] { 1.0, -1 }.SelectMany(sign =>
            new[] { 1.0, -1 }.Select(root => (sign * Math.Sqrt(5 + root * Math.Sqrt(10)), (7 - 2 * root * Math.Sqrt(10)) / 60))
        ),
    ];

    public static int LayerCount(bool areBlocks, Transform transform) => areBlocks && transform.Power != 1 ? 2 : 1;

    public float[][] Layers(double[] field, CancellationToken cancellation)
    {
        if (blocks is null)
        {
            return [Narrow(field)];
        }

        double[] plain = Average(field, blocks);
        if (LayerCount(true, transform) == 1)
        {
            return [Narrow(plain)];
        }

        ToDataScale(field, cancellation);
        return [Narrow(plain), Narrow(Array.ConvertAll(Average(field, blocks), transform.Apply))];
    }

    private static double[] Average(double[] field, double[][] blocks)
    {
        double[] averages = new double[blocks.Length == 1 ? field.Length / blocks[0].Length : blocks.Length * Batch];
        for (int block = 0, node = 0; block * Batch < averages.Length; node += blocks[block++ % blocks.Length].Length)
        {
            PanelRows.AddCombination(blocks[block % blocks.Length], field.AsSpan(node * Batch), averages.AsSpan(block * Batch));
        }

        return averages;
    }

    [MethodImpl(Simd.Hot)]
    private void ToDataScale(double[] field, CancellationToken cancellation)
    {
        if (transform.Power > 0 && nugget > 0)
        {
            ToPartialMoments<PortableLanes>(field);
            return;
        }

        // A lognormal's mean is its value at half the variance above the middle. A negative power has no mean, but for a bounded nugget.
        double sd = Math.Sqrt(nugget);
        (double Z, double Weight)[] rule = transform.Power == 0 || nugget == 0 ? [(sd * transform.Divisor / 2, 1)] : Normal;
        foreach (ref double value in field.AsSpan())
        {
            cancellation.ThrowIfCancellationRequested();
            double mean = 0;
            foreach ((double z, double weight) in rule)
            {
                mean += weight * transform.Invert(value + z * sd);
            }

            value = mean;
        }
    }

    /// <remarks>A batch is a whole number of vectors.</remarks>
    [MethodImpl(Simd.Hot)]
    private void ToPartialMoments<T>(double[] field)
        where T : struct, ILanes<T>
    {
        var moment = PartialMoment.OfOrder(1 / transform.Power);
        T sd = Math.Sqrt(nugget) * transform.Divisor;
        for (nint i = 0; i + T.Count <= field.Length; i += T.Count)
        {
            T mean = T.MultiplyAdd(T.Load(ref field[0], i), transform.Divisor, transform.Shift);
            (moment.At(mean, sd) - transform.Offset).Store(ref field[0], i);
        }
    }

    [MethodImpl(Simd.Hot)]
    private float[] Narrow(double[] values)
    {
        float[] narrow = GC.AllocateUninitializedArray<float>(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            narrow[i] = (float)(values[i] - level);
        }

        return narrow;
    }
}
