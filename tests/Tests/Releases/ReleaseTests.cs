using System.Net;
using System.Text.Json;
using ActorGeo.Tests.Cluster;

namespace ActorGeo.Tests.Releases;

/// <summary>Each folder Fixtures/release-* lists what that release offered. Those files are never edited.</summary>
public class ReleaseTests
{
    [Fact]
    public void Every_released_job_key_takes_its_released_forms() => Surface.AssertKeeps("keys", Surface.Keys());

    [Fact]
    public void Every_released_command_keeps_its_flags() => Surface.AssertKeeps("flags", Surface.Flags());

    [Fact]
    public async Task Every_released_route_keeps_its_parameters_and_fields()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        cluster.AwaitMembers(0);
        using var http = new HttpClient { BaseAddress = new(cluster.Url()) };
        List<string> lines = [.. Surface.Routes(JsonDocument.Parse(await http.GetStringAsync("/api/v1/openapi.json")).RootElement)];
        foreach (string path in new[] { "/", "/healthz", "/readyz", "/metrics" })
        {
            HttpStatusCode status = (await http.GetAsync(path)).StatusCode;
            lines.Add($"get {path} {(status == HttpStatusCode.NotFound ? "is absent" : "answers")}");
        }

        Surface.AssertKeeps("routes", lines);
    }

    [Fact]
    public void Every_released_result_keeps_its_columns_in_their_order() =>
        Surface.AssertKeeps("columns", SampleJobs.All.Keys.SelectMany(job => SampleJobs.Run(job).Columns.Select(line => $"{job}: {line}")));

    [Theory]
    [InlineData("a.csv,x,y,z", false)]
    [InlineData("a.csv,x,z,y", true)]
    [InlineData("a.csv,x,yy", true)]
    [InlineData("a.csv,x", true)]
    public void Only_an_addition_at_the_end_keeps_a_released_line(string current, bool isLost) =>
        Assert.Equal(isLost, Surface.Lost(["a.csv,x,y"], [current]).Any());
}
