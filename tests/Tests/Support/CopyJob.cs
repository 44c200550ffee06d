using ActorGeo.Contracts.Work;

namespace ActorGeo.Tests.Support;

/// <summary>The toy job whose result is a copy of its input, relief.bin, which is noise in three pieces.</summary>
internal static class CopyJob
{
    public const int Bytes = 20 << 20;
    public const string Result = "maps/copy.bin";

    public static string Write(Scratch scratch, string name = "copy.yaml")
    {
        byte[] noise = new byte[Bytes];
        new Random(1).NextBytes(noise);
        File.WriteAllBytes(scratch["relief.bin"], noise);
        return scratch.Write(name, "kind: explore\ndata: relief.bin");
    }

    public static void AssertCopied(Scratch scratch, string folder = "out") =>
        Assert.Equal(FileHash.Of(scratch["relief.bin"]), FileHash.Of(scratch[$"{folder}/{Result}"]));
}
