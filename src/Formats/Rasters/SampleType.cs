using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>The kind of number that a band stores, which decides how it is read and how it is compared with the no-data value.</summary>
internal readonly record struct SampleType(SampleFormat Format, int Bits)
{
    /// <summary>Twice the spacing of float32 numbers at 1. GDAL allows as much to float64 numbers too.</summary>
    private const float Tolerance = 1f / (1 << 22);

    public bool IsRead =>
        (Format, Bits)
            is (SampleFormat.UINT, (>= 1 and <= 32) or 64)
                or (SampleFormat.INT, 8 or 16 or 32 or 64)
                or (SampleFormat.IEEEFP, 16 or 32 or 64);

    /// <summary>Whether the samples are a stream of bits, as GDAL's NBITS makes them.</summary>
    public bool IsPacked => Bits is not (8 or 16 or 32 or 64);

    /// <summary>Reads one sample of a row that is in this machine's byte order.</summary>
    [MethodImpl(Simd.Inline)]
    public double Read(ReadOnlySpan<byte> line, int index) =>
        (Format, Bits) switch
        {
            (SampleFormat.IEEEFP, 32) => At<float>(line, index),
            (SampleFormat.IEEEFP, 64) => At<double>(line, index),
            (SampleFormat.IEEEFP, _) => (double)At<Half>(line, index),
            (SampleFormat.INT, 8) => At<sbyte>(line, index),
            (SampleFormat.INT, 16) => At<short>(line, index),
            (SampleFormat.INT, 32) => At<int>(line, index),
            (SampleFormat.INT, _) => At<long>(line, index),
            (_, 8) => line[index],
            (_, 16) => At<ushort>(line, index),
            (_, 32) => At<uint>(line, index),
            (_, 64) => At<ulong>(line, index),
            _ => Unpacked(line, index),
        };

    /// <summary>Whether a stored number is the no-data value, as GDAL's mask decides it.</summary>
    /// <remarks>
    /// The tolerance is relative to the sum of the two, in the band's own precision. Near the largest float that sum overflows, so
    /// that -3.4e38 and -3.402823e38 both mean the lowest float.
    /// </remarks>
    [MethodImpl(Simd.Inline)]
    public bool IsNoData(double stored, double noData)
    {
        if (Format != SampleFormat.IEEEFP)
        {
            return stored == Math.Truncate(noData);
        }

        if (Bits == 64)
        {
            return stored == noData || Math.Abs(stored - noData) < Tolerance * Math.Abs(stored + noData);
        }

        float cell = float.ClampNative((float)stored, float.MinValue, float.MaxValue);
        float marker = (float)noData;
        return cell == marker || Math.Abs(cell - marker) < Tolerance * Math.Abs(cell + marker);
    }

    /// <summary>Gives what fills the blocks that a sparse file leaves out: the no-data value as the type holds it, or zero.</summary>
    public double Fill(double? noData)
    {
        if (Format == SampleFormat.IEEEFP || noData is not double value)
        {
            return noData ?? 0;
        }

        // GDAL holds packed samples in the next wider type.
        double span = Math.ScaleB(1, Math.Max(8, (int)BitOperations.RoundUpToPowerOf2((uint)Bits)));
        double lowest = Format == SampleFormat.INT ? -span / 2 : 0;
        return double.IsNaN(value) ? 0 : Math.Clamp(Math.Truncate(value), lowest, lowest + span - 1);
    }

    [MethodImpl(Simd.Inline)]
    private static T At<T>(ReadOnlySpan<byte> line, int index)
        where T : struct => MemoryMarshal.Cast<byte, T>(line)[index];

    /// <summary>Packed samples have their highest bit first.</summary>
    private double Unpacked(ReadOnlySpan<byte> line, int index)
    {
        long first = (long)index * Bits;
        long end = first + Bits;
        ulong window = 0;
        for (long at = first / 8; 8 * at < end; at++)
        {
            window = (window << 8) | line[(int)at];
        }

        return (window >> (int)(-end & 7)) & ((1UL << Bits) - 1);
    }
}
