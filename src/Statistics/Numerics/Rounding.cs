using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Numerics;

internal static class Rounding
{
    /// <summary>Adding this to a number below 2^51 rounds it to an integer, which is left in the lowest bits.</summary>
    public const double Shift = 6755399441055744.0;

    [MethodImpl(Simd.Inline)]
    public static T Nearest<T>(T x)
        where T : struct, ILanes<T> => x + Shift - Shift;
}
