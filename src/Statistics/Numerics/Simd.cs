using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ActorGeo.Statistics.Numerics;

/// <summary>What the vector kernels have in common.</summary>
internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised at the first call: a job is over before tiered compilation would catch up.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Buffers are padded to a multiple of this, so that no kernel needs a loop for the remainder.</summary>
    public const int MaxLanes = 8;

    /// <summary>Whether kernels run on <see cref="WideLanes"/>; otherwise they run on <see cref="PortableLanes"/>.</summary>
    public static bool IsWide => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    public static string Description =>
        $"{RuntimeInformation.ProcessArchitecture}, {64 * (IsWide ? WideLanes.Count : PortableLanes.Count)}-bit vectors";

    public static int Pad(int length, int multiple = MaxLanes) => (length + multiple - 1) / multiple * multiple;

    /// <summary>The first element of a span, once it is known to hold as many as the kernel will touch.</summary>
    [MethodImpl(Inline)]
    public static ref double Start(ReadOnlySpan<double> span, int length) => ref MemoryMarshal.GetReference(span[..length]);
}
