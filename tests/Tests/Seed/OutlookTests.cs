using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Seed;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Seed;

public class OutlookTests
{
    [Theory]
    [InlineData(100, 0.2, 80, 40)]
    [InlineData(5, 0.5, 20, 10)]
    public void The_work_left_is_the_estimates_or_the_stages_own_whichever_is_more(double cost, double share, double work, double seconds)
    {
        // Two threads have done half of a stage of twenty steps of 2 s, after a minute's wait for a node.
        var forecast = new Forecast(new(cost, 1, 1));
        forecast.Progressed(new(0, "Stage", 0, 20, 0), 0);
        for (int done = 1; done <= 10; done++)
        {
            double now = 60 + 2 * ((done + 1) / 2);
            forecast.Add(2, now);
            forecast.Progressed(new(0, "Stage", done, 20, 0), now);
        }

        Assert.Equal(new(share, work, seconds), forecast.Of(20, null));
        Assert.Equal(new(share, work, null, "why"), forecast.Of(20, "why"));

        // A stage that has not been timed is taken to go as the last did, whatever the estimate has left.
        forecast.Progressed(new(1, "Next", 0, 90, 0), 70);
        Assert.Equal(new(0.1, 180, 90), forecast.Of(20, null));
    }

    [Fact]
    public void A_timeline_of_any_length_keeps_every_step_in_few_spans_that_do_not_overlap() =>
        Gen.Select(Gen.Int[1, 5000], Gen.Int)
            .ForAll(20, job =>
            {
                var (random, timeline, now) = (new Random(job.Item2), new Timeline(JobHistory.Empty), 1e9);
                for (int step = 0; step < job.Item1; step++)
                {
                    now += random.NextDouble();
                    timeline.Progressed(new(3 * step / job.Item1, $"Stage {3 * step / job.Item1}", step, job.Item1, 0), now);
                    timeline.Add($"node{random.Next(2)}", 3, 4 * random.NextDouble(), now);
                }

                IReadOnlyList<UnitSpan> spans = timeline.ToHistory().Spans;
                Assert.Equal(job.Item1, spans.Sum(span => span.Steps));
                Assert.InRange(spans.Count, Math.Min(job.Item1, Timeline.UsualSpans / 8), Timeline.UsualSpans);
                Assert.All(spans.GroupBy(span => (span.Node, span.Thread)), lane =>
                    Assert.True(lane.Key.Thread < 3 && lane.Zip(lane.Skip(1)).All(pair => pair.First.Ended <= pair.Second.Started))
                );
            });

    [Fact]
    public void A_resumed_job_goes_on_with_its_stages_and_drops_those_that_it_no_longer_has()
    {
        static Timeline Through(JobHistory earlier, params string[] titles)
        {
            var timeline = new Timeline(earlier);
            foreach ((int stage, string title) in titles.Index())
            {
                timeline.Progressed(new JobProgress(stage, title, 1, 1, 0), stage);
                timeline.Add("node", 1, 1, stage + 1);
            }

            return timeline;
        }

        JobHistory resumed = Through(Through(JobHistory.Empty, "Fit", "Fit", "Old").ToHistory(), "Fit", "Fit", "New").ToHistory();

        Assert.Equal([("Fit", 2, 4.0), ("New", 1, 1.0)], resumed.Stages.Select(stage => (stage.Title, stage.Rounds, stage.CpuSeconds)));
        Assert.Equal(5, resumed.Spans.Count);
    }
}
