using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace ActorGeo.Engine.Blobs;

/// <summary>Makes the names in a folder survive a power cut, for which .NET has no call.</summary>
internal static class Disk
{
    private const int ReadOnly = 0;

    public static void CreateFolder(string path)
    {
        if (!Directory.Exists(path) && Path.GetDirectoryName(path) is { } parent)
        {
            CreateFolder(parent);
            Directory.CreateDirectory(path);
            FlushFolder(parent);
        }
    }

    /// <summary>Does nothing where a folder cannot be opened, as on Windows.</summary>
    public static void FlushFolder(string path)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(path + '\0'), ReadOnly) is >= 0 and int descriptor)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
