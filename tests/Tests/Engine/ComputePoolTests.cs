using ActorGeo.Engine.Workers;

namespace ActorGeo.Tests.Engine;

public class ComputePoolTests
{
    [Fact]
    public async Task Jobs_take_turns_on_the_pool()
    {
        using var pool = new ComputePool(1);
        using var gate = new ManualResetEventSlim();
        string order = "";
        Task[] tasks =
        [
            pool.Run("gate", () => gate.Wait(TimeSpan.FromMinutes(1))),
            .. "aaaab".Select(job => pool.Run($"{job}", () => order += job)),
        ];
        gate.Set();
        await Task.WhenAll(tasks);

        Assert.Equal("abaaa", order);
    }

    [Theory]
    [InlineData(20, 4)]
    [InlineData(40, 2)]
    [InlineData(500, 1)]
    public async Task As_much_runs_at_once_as_threads_and_memory_allow(long bytes, int together)
    {
        using var pool = new ComputePool(4, memory: 100);
        using var company = new Barrier(together);
        int Work()
        {
            // The barrier needs so many at once, and the count shows any more.
            Assert.True(company.SignalAndWait(TimeSpan.FromMinutes(1)));
            Thread.Sleep(20);
            return pool.BusyThreads;
        }

        int[] busy = await Task.WhenAll(Enumerable.Range(0, 8).Select(n => pool.Run($"job{n % 3}", Work, bytes)));

        Assert.Equal(together, busy.Max());
    }
}
