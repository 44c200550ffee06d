using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Tests.Analyses.Patterns;

public class WidePatternTests : FireJobs
{
    private const string Job = "kind: envelope\ndata: wide.csv\nsimulations: 0\n";

    [Theory]
    [InlineData(170, 60, "window: [-180, 180, -90, 90]")]
    [InlineData(170, 60, "")]
    [InlineData(30, 30, "")]
    public void Events_too_wide_for_a_flat_map_are_refused(double east, double north, string window)
    {
        Write(east, north);
        Assert.Contains("name a projected system as 'crs'", Assert.Throws<InputException>(() => Run(Job + window)).Message);
    }

    [Fact]
    public void A_job_that_names_its_own_system_is_not_refused()
    {
        Write(30, 30);
        Assert.Contains("distorts distances", Open(Job + "crs: 'EPSG:32631'"));
    }

    [Fact]
    public void A_smaller_distortion_is_only_a_warning()
    {
        Write(20, 20);
        Assert.Contains("distorts distances", Open(Job));
    }

    [Fact]
    public void A_stray_event_that_the_window_drops_does_not_count()
    {
        Write(1, 1);
        File.AppendAllText(Scratch["wide.csv"], "80,10\n");
        Assert.Contains("outside the window", Open(Job + "window: [-2, 2, -2, 2]"));
    }

    /// <summary>Reads a job's events without running it, and gives the warnings.</summary>
    private string Open(string job)
    {
        var inputs = new JobInputs(JobPacker.Pack(Scratch.Write("test.yaml", job)));
        _ = new EventData(inputs, (EnvelopeSpec)inputs.Document.Spec);
        return string.Join('\n', inputs.Warnings);
    }

    private void Write(double east, double north) =>
        Scratch.Write(
            "wide.csv",
            "lon,lat\n" + string.Concat(Enumerable.Range(0, 49).Select(i => $"{east * (i % 7 - 3) / 3},{north * (i / 7 - 3) / 3}\n"))
        );
}
