using System.Runtime.InteropServices;
using System.Text;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Bench;

/// <summary>The system's OpenBLAS, on one thread and with the best kernels that it has for this processor.</summary>
internal static class OpenBlas
{
    private const string Library = "libopenblas.so.0";

    /// <summary>Its version and kernels; null when it is not installed.</summary>
    public static string? TryLoad()
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        // It reads these as it loads. A release that is older than the processor would otherwise pick its slowest kernels.
        _ = SetVariable(Text("OPENBLAS_NUM_THREADS"), Text("1"), 1);
        _ = UnsetVariable(Text("OPENBLAS_L2_SIZE"));
        _ = Simd.IsWide ? SetVariable(Text("OPENBLAS_CORETYPE"), Text("SkylakeX"), 1) : UnsetVariable(Text("OPENBLAS_CORETYPE"));
        return NativeLibrary.TryLoad(Library, out _) ? Marshal.PtrToStringUTF8(Configuration()) : null;
    }

    /// <summary>Factorises one triangle, 'L' or 'U', of a symmetric matrix in place. False unless it is positive definite.</summary>
    public static bool TryFactorise(double[] matrix, int order, char triangle)
    {
        Potrf((byte)triangle, order, matrix, order, out int fault);
        return fault == 0;
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "unsetenv")]
    private static extern int UnsetVariable(byte[] name);

    [DllImport(Library, EntryPoint = "openblas_get_config")]
    private static extern nint Configuration();

    [DllImport(Library, EntryPoint = "dpotrf_")]
    private static extern void Potrf(in byte triangle, in int order, [In, Out] double[] matrix, in int stride, out int fault);
}
