using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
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
                var (random, load) = (new Random(job.Item3), new WorkerLoad());
                var schedule = new StageSchedule(job.Item1, job.Item2, [], load, new());
                Dictionary<string, int> workers = Crew(("a", 1), ("b", 3));
                var finished = new List<PendingStep>();
                for (double now = 0; schedule.Foldable < job.Item1; now += random.NextDouble())
                {
                    while ((schedule.TryStart(workers, now) ?? schedule.TryCopy(workers, now)) is { } started)
                    {
                        Assert.Equal(started.Step == 0 ? null : $"{started.Unit}.{started.Step - 1}", started.Checkpoint?.Hash);
                    }

                    Assert.All(schedule.Running.CountBy(step => step.Worker), held => Assert.InRange(held.Value, 1, 2 * workers[held.Key]));
                    PendingStep answered = schedule.Running.ElementAt(random.Next(schedule.Running.Count()));
                    Assert.Contains(answered, schedule.Complete(Done(answered, random.NextDouble())));
                    finished.Add(answered);
                    Assert.Empty(schedule.Complete(Done(finished[random.Next(finished.Count)])));
                }

                int steps = job.Item1 * job.Item2;
                Assert.Equal((steps, steps), (schedule.Done, finished.DistinctBy(step => (step.Unit, step.Step)).Count()));
                Assert.Equal((0, 0), (load["a"], load["b"]));
            });

    [Fact]
    public void A_lost_workers_steps_move_and_a_draining_one_keeps_its_own_and_gets_no_more()
    {
        StageSchedule schedule = Stage(3);
        Dictionary<string, int> before = Crew(("lost", 1), ("draining", 1));
        Dictionary<string, int> after = Crew(("draining", 0), ("new", 4));
        PendingStep[] started = [schedule.TryStart(before, 0), schedule.TryStart(before, 0)];

        Assert.Equal([new(started[0], null)], schedule.Reclaim(after));
        PendingStep[] moved = [schedule.TryStart(after, 0), schedule.TryStart(after, 0)];
        Assert.Equal([(0, "new"), (2, "new")], moved.Select(step => (step.Unit, step.Worker)));
        Assert.True(schedule.IsRunning(started[1]));
        Assert.Null(schedule.Retry(Failed(started[0]), after, 0));
    }

    [Fact]
    public void Jobs_of_one_unit_spread_over_the_workers()
    {
        var load = new WorkerLoad();
        Dictionary<string, int> workers = Crew(("a", 1), ("b", 1), ("c", 2));
        StageSchedule[] jobs = [.. Enumerable.Range(0, 5).Select(_ => new StageSchedule(1, 1, [], load, new()))];
        PendingStep[] started = [.. jobs.Take(4).Select(job => job.TryStart(workers, 0))];

        Assert.Equal(["a", "b", "c", "c"], started.Select(step => step.Worker));
        jobs[1].Complete(Done(started[1]));
        Assert.Equal("b", jobs[4].TryStart(workers, 0).Worker);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Workers_that_fail_everything_at_once_end_no_job_while_a_sound_one_is_busy(int failing)
    {
        StageSchedule schedule = Stage(50);
        Dictionary<string, int> workers = Crew([("sound", 1), .. Enumerable.Range(0, failing).Select(n => ($"bad{n}", 2))]);
        int failures = 0;
        while (schedule.Incomplete > 0)
        {
            while (schedule.TryStart(workers, 0) is { } step)
            {
                failures += step.Worker == "sound" ? 0 : 1;
                Assert.Null(step.Worker == "sound" ? null : schedule.Retry(Failed(step), workers, 0).Verdict);
            }

            schedule.Complete(Done(schedule.Running.First()));
        }

        Assert.Equal(3 * failing, failures);
    }

    [Fact]
    public void A_unit_that_fails_everywhere_ends_its_job_and_an_outage_does_not()
    {
        StageSchedule schedule = Stage(1);
        Dictionary<string, int> workers = Crew(("a:1_x", 1), ("b:2_y", 1));
        string Try(bool passing) => schedule.Retry(Failed(schedule.TryStart(workers, 0)) with { Passing = passing }, workers, 0).Verdict;

        Assert.All(Enumerable.Range(0, 20), _ => Assert.Null(Try(passing: true)));
        Assert.Equal([null, null, "failed 3 times: why It was tried on a:1, b:2."], new[] { Try(false), Try(false), Try(false) });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_a_step_that_was_running_alone_is_blamed_for_the_workers_that_died_with_it(bool starts)
    {
        StageSchedule schedule = Stage(1);
        var seen = new List<(bool, bool)>();
        for (int death = 0; death < 4; death++)
        {
            PendingStep step = schedule.TryStart(Crew(($"n{death}", 1)), 0);
            if (step.IsOnTrial && starts)
            {
                schedule.NoteStart(new(Address(step), step.Step, step.Attempt));
            }

            seen.Add((step.IsOnTrial, schedule.Reclaim(Crew()).Single().Verdict is not null));
        }

        Assert.Equal([(false, false), (false, false), (true, false), (true, starts)], seen);
    }

    /// <summary>Each job is its stages' units and steps, in turn. Without copies, each would take at least 1.25 times as long.</summary>
    [Theory]
    [InlineData(2, 1)]
    [InlineData(7, 1)]
    [InlineData(4, 3)]
    [InlineData(2, 5, 1, 1, 3, 1, 1, 1)]
    [InlineData(30, 1, 2, 1, 2, 1, 2, 1)]
    public void Beside_a_worker_ten_times_as_slow_a_job_takes_about_as_long_as_on_the_fast_one_alone(params int[] stages)
    {
        const double StepSeconds = 5;
        Dictionary<string, int> workers = Crew(("slow", 1), ("fast", 1));
        var reputations = new Reputations();
        double now = 0;
        foreach (int[] stage in stages.Chunk(2))
        {
            var schedule = new StageSchedule(stage[0], stage[1], [], new(), reputations);
            var worked = new Dictionary<PendingStep, double>();
            for (; schedule.Incomplete > 0; now += 0.05)
            {
                while ((schedule.TryStart(workers, now) ?? schedule.TryCopy(workers, now)) is { } started)
                {
                    worked[started] = 0;
                }

                foreach (PendingStep step in schedule.Running.OrderBy(step => step.Started).DistinctBy(step => step.Worker).ToArray())
                {
                    worked[step] += 0.05;
                    if (worked[step] >= StepSeconds * (step.Worker == "slow" ? 10 : 1) - 1e-6)
                    {
                        schedule.Complete(Done(step, worked[step]));
                    }
                }
            }
        }

        Assert.InRange(now / (StepSeconds * stages.Chunk(2).Sum(stage => stage[0] * stage[1])), 0.9, 1.15);
    }

    [Fact]
    public void Steps_that_are_on_time_are_not_copied_and_nor_are_any_to_a_thread_that_another_job_uses()
    {
        var load = new WorkerLoad();
        var schedule = new StageSchedule(2, 1, [], load, new());
        Dictionary<string, int> workers = Crew(("a", 1), ("b", 1));
        PendingStep[] started = [schedule.TryStart(workers, 0), schedule.TryStart(workers, 0)];
        schedule.Complete(Done(started[0], seconds: 4));

        Assert.Null(schedule.TryCopy(workers, 5));
        load.Add("a", 1);
        Assert.Null(schedule.TryCopy(workers, 6));
        load.Add("a", -1);
        Assert.Equal((1, "a"), (schedule.TryCopy(workers, 6).Unit, schedule.Running.Last().Worker));
    }

    private static StageSchedule Stage(int units) => new(units, 1, [], new(), new());

    private static Dictionary<string, int> Crew(params (string, int)[] workers) => workers.ToDictionary();

    private static UnitAddress Address(PendingStep step) => new("job", "stage", step.Unit, WorkerKind.Tile, step.Worker, "run");

    private static StepDone Done(PendingStep step, double seconds = 1) =>
        new(Address(step), step.Step, null, new Payload($"{step.Unit}.{step.Step}", null), seconds);

    private static StepFailed Failed(PendingStep step) => new(Address(step), step.Step, step.Attempt, "why", Passing: false);
}
