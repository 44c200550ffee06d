using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ActorGeo.Statistics.Numerics;

/// <summary>The runtime's own vector: four doubles with AVX2, two with SSE2 or on Arm.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    private readonly Vector<double> _value = value;

    public static int Count => Vector<double>.Count;

    /// <summary>
    /// For each set of four lanes, as bits: the numbers of those lanes' halves, a hexadecimal digit each, from the right.
    /// </summary>
    private static ReadOnlySpan<int> Compressions =>
        [0x0, 0x10, 0x32, 0x3210, 0x54, 0x5410, 0x5432, 0x543210, 0x76, 0x7610, 0x7632, 0x763210, 0x7654, 0x765410, 0x765432, 0x76543210];

    public double First => _value.ToScalar();

    [MethodImpl(Simd.Inline)]
    public static implicit operator PortableLanes(double value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a._value + b._value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a._value - b._value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a._value * b._value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a._value / b._value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Load(ref double source, nint offset) => new(Vector.LoadUnsafe(ref source, (nuint)offset));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a._value, b._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a._value, b._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Sin(PortableLanes a) => new(Vector.Sin(a._value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes IfLess(PortableLanes a, PortableLanes b, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(Simd.Inline)]
    public static bool AnyLess(PortableLanes a, PortableLanes b) => Vector.LessThanAny(a._value, b._value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes BitsToExponent(PortableLanes a) => new((a._value.As<double, long>() << 52).As<long, double>());

    [MethodImpl(Simd.Inline)]
    public static PortableLanes ExponentToBits(PortableLanes a) =>
        new((a._value.As<double, long>() >>> 52).As<long, double>() | Vector.Create(Rounding.Shift));

    [MethodImpl(Simd.Inline)]
    public int StoreWhere(PortableLanes keys, PortableLanes limit, ref double destination, nint offset)
    {
        Vector<long> kept = Vector.LessThanOrEqual(keys._value, limit._value);
        if (Avx2.IsSupported && Count == 4)
        {
            int mask = Avx.MoveMask(kept.AsVector256().AsDouble());
            Vector256<int> order = Avx2.ShiftRightLogicalVariable(
                Vector256.Create(Compressions[mask]),
                Vector256.Create(0u, 4, 8, 12, 16, 20, 24, 28)
            );
            Avx2.PermuteVar8x32(_value.AsVector256().AsInt32(), order).AsDouble().StoreUnsafe(ref destination, (nuint)offset);
            return BitOperations.PopCount((uint)mask);
        }

        nint next = offset;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            Unsafe.Add(ref destination, next) = _value[lane];
            next -= (nint)kept[lane];
        }

        return (int)(next - offset);
    }

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination, nint offset) => _value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public double Sum() => Vector.Sum(_value);
}
