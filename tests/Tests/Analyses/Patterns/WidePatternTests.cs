using ActorGeo.Contracts;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

public class WidePatternTests : FireJobs
{
    private const string Job = "kind: envelope\ndata: wide.csv\nsimulations: 0\n";

    [Theory]
    [InlineData(170, 60, "window: [-180, 180, -90, 90]")]
    [InlineData(170, 60, "")]
    [InlineData(30, 30, "")]
    public void Events_too_wide_for_a_flat_map_are_refused_unless_the_job_names_a_system(double east, double north, string window)
    {
        Write(east, north);
        Assert.Contains("name a projected system as 'crs'", Assert.Throws<InputException>(() => Run(Job + window)).Message);
        Assert.NotEmpty(Run(Job + "crs: 'EPSG:3857'").Rows("functions.csv"));
    }

    [Fact]
    public void A_smaller_distortion_is_only_a_warning()
    {
        Write(20, 20);
        Assert.Contains("distorts distances", Run(Job).Warnings);
    }

    [Fact]
    public void A_stray_event_that_the_window_drops_does_not_count()
    {
        Write(1, 1);
        File.AppendAllText(Scratch["wide.csv"], "80,10\n");
        Results results = Run(Job + "window: [-2, 2, -2, 2]");
        Assert.Contains("outside the window", results.Warnings);
    }

    private void Write(double east, double north) =>
        Scratch.Write(
            "wide.csv",
            "lon,lat\n" + string.Concat(Enumerable.Range(0, 49).Select(i => $"{east * (i % 7 - 3) / 3},{north * (i / 7 - 3) / 3}\n"))
        );
}
