using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Workers;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Engine;

public class ScheduleTests
{
    [Fact]
    public void Under_any_order_of_answers_each_step_counts_once_and_the_flight_is_bounded() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 4], Gen.Int)
            .ForAll(200, job =>
            {
                var (random, schedule) = (new Random(job.Item3), new StageSchedule(job.Item1, job.Item2, [], new()));
                var workers = new Dictionary<string, int> { ["a"] = 1, ["b"] = 3 };
                var finished = new List<PendingStep>();
                while (schedule.Foldable < job.Item1)
                {
                    while (schedule.TryStart(workers) is { } started)
                    {
                        Assert.Equal(started.Step == 0 ? null : $"{started.Unit}.{started.Step - 1}", started.Checkpoint?.Hash);
                    }

                    Assert.All(schedule.Running.CountBy(step => step.Worker), load => Assert.InRange(load.Value, 1, 2 * workers[load.Key]));
                    PendingStep answered = schedule.Running.ElementAt(random.Next(schedule.Running.Count));
                    finished.Add(schedule.Complete(answered.Unit, answered.Step, new Payload($"{answered.Unit}.{answered.Step}", null)));
                    PendingStep repeated = finished[random.Next(finished.Count)];
                    Assert.Null(schedule.Complete(repeated.Unit, repeated.Step, new Payload("late", null)));
                }

                Assert.Equal(
                    (job.Item1 * job.Item2, job.Item1 * job.Item2),
                    (schedule.Done, finished.Select(step => (step.Unit, step.Step)).Distinct().Count())
                );
            });

    [Fact]
    public void A_lost_workers_steps_move_and_a_draining_one_keeps_its_own_and_gets_no_more()
    {
        var schedule = new StageSchedule(3, 1, [], new());
        Dictionary<string, int> before = new() { ["lost"] = 1, ["draining"] = 1 },
            after = new() { ["draining"] = 0, ["new"] = 4 };
        PendingStep[] started = [schedule.TryStart(before), schedule.TryStart(before)];

        Assert.Equal([started[0]], schedule.Reclaim(after));
        Assert.Equal(
            [(0, "new"), (2, "new")],
            new[] { schedule.TryStart(after), schedule.TryStart(after) }.Select(step => (step.Unit, step.Worker))
        );
        Assert.True(schedule.IsRunning(started[1]));
        Assert.Null(schedule.Retry(0, 0, attempt: 0, counts: true));
        Assert.Equal(0, schedule.Retry(0, 0, attempt: 1, counts: false).Failures);
    }

    [Fact]
    public void Jobs_of_one_unit_spread_over_the_workers()
    {
        var (load, workers) = (
            new WorkerLoad(),
            new Dictionary<string, int>
            {
                ["a"] = 1,
                ["b"] = 1,
                ["c"] = 2,
            }
        );
        StageSchedule[] jobs = [.. Enumerable.Range(0, 4).Select(_ => new StageSchedule(1, 1, [], load))];

        Assert.Equal(["a", "b", "c", "c"], jobs.Select(job => job.TryStart(workers).Worker));
        jobs[1].Complete(0, 0, new Payload("", null));
        Assert.Equal("b", new StageSchedule(1, 1, [], load).TryStart(workers).Worker);
    }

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
}
