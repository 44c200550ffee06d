using System.Runtime.InteropServices;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Zeroed doubles that start on a cache line and are padded to whole vectors. A load across two lines costs double.</summary>
internal readonly struct AlignedBuffer
{
    private readonly double[] _array;
    private readonly int _offset;

    public AlignedBuffer(int length)
    {
        Length = Simd.Pad(length);
        _array = GC.AllocateArray<double>(Length + Simd.MaxLanes, pinned: true);
        _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) & 63) / sizeof(double);
    }

    public int Length { get; }

    public Span<double> Span => new(_array, _offset, Length);

    public ref double Start => ref _array[_offset];

    public static AlignedBuffer Of(ReadOnlySpan<double> values)
    {
        var buffer = new AlignedBuffer(values.Length);
        values.CopyTo(buffer.Span);
        return buffer;
    }
}
