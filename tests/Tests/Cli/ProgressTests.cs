using ActorGeo.Cli.Progress;

namespace ActorGeo.Tests.Cli;

public class ProgressTests
{
    [Fact]
    public void Many_short_rounds_give_a_line_in_five_seconds()
    {
        using var log = new StringWriter { NewLine = "|" };
        var clock = new Ticks();
        var lines = new ProgressLines(log, clock);
        for (int stage = 0; stage <= 12; stage++, clock.Seconds++)
        {
            lines.Report(new(stage, stage < 12 ? "Climbing" : "Mapping", 0, 8, 0));
        }

        Assert.Equal("Climbing: 0 of 8|Climbing, round 6: 0 of 8|Climbing, round 11: 0 of 8|Mapping: 0 of 8|", log.ToString());
    }

    private sealed class Ticks : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
