namespace ActorGeo.Tests.Support;

/// <summary>Seeded damage to a file.</summary>
internal static class Mutations
{
    /// <summary>Each damaged copy must be read, or refused by its name, within a bound on memory.</summary>
    public static void AssertSurvived(string name, byte[] sound, int copies, Action<byte[]> read)
    {
        var random = new Random(20);
        int refused = 0;
        for (int copy = 0; copy < copies; copy++)
        {
            byte[] damaged = copy % 10 == 0 ? sound[..random.Next(5, sound.Length)] : [.. sound];
            for (int change = random.Next(1, 4); change > 0; change--)
            {
                damaged[random.Next(damaged.Length)] = random.Next(2) == 0 ? (byte)random.Next(256) : sound[random.Next(sound.Length)];
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception fault = Record.Exception(() => read(damaged));
            Assert.True(fault is null || (fault is InvalidDataException && fault.Message.Contains(name)), $"Copy {copy}: {fault}");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 100_000_000, $"Copy {copy} took over 100 MB: {fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, copies - 1);
    }
}
