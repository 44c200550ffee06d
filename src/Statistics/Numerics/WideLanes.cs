using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Eight doubles, for processors with AVX-512.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct WideLanes(Vector512<double> value) : ILanes<WideLanes>
{
    private readonly Vector512<double> _value = value;

    public static int Count => Vector512<double>.Count;

    public double First => _value.ToScalar();

    [MethodImpl(Simd.Inline)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a._value + b._value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a._value - b._value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a._value * b._value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a._value / b._value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes Load(ref double source, nint offset) => new(Vector512.LoadUnsafe(ref source, (nuint)offset));

    [MethodImpl(Simd.Inline)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a._value, b._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a._value, b._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Abs(WideLanes a) => new(Vector512.Abs(a._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Sin(WideLanes a) => new(Vector512.Sin(a._value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes IfLess(WideLanes a, WideLanes b, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(Simd.Inline)]
    public static bool AnyLess(WideLanes a, WideLanes b) => Vector512.LessThanAny(a._value, b._value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes BitsToExponent(WideLanes a) => new((a._value.As<double, long>() << 52).As<long, double>());

    [MethodImpl(Simd.Inline)]
    public static WideLanes ExponentToBits(WideLanes a) =>
        new((a._value.As<double, long>() >>> 52).As<long, double>() | Vector512.Create(Rounding.Shift));

    [MethodImpl(Simd.Inline)]
    public int StoreWhere(WideLanes keys, WideLanes limit, ref double destination, nint offset)
    {
        Vector512<double> kept = Vector512.LessThanOrEqual(keys._value, limit._value);
        Avx512F.Compress(_value, kept, _value).StoreUnsafe(ref destination, (nuint)offset);
        return BitOperations.PopCount(kept.ExtractMostSignificantBits());
    }

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination, nint offset) => _value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public double Sum() => Vector512.Sum(_value);
}
