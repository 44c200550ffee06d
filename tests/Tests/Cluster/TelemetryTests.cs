using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class TelemetryTests
{
    [Fact]
    public async Task One_trace_runs_from_the_submission_to_units_on_both_nodes()
    {
        var exports = new ConcurrentBag<(string Path, ByteString Body)>();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using WebApplication collector = builder.Build();
        collector.Run(
            async (HttpContext context) => exports.Add((context.Request.Path, await ByteString.FromStreamAsync(context.Request.Body)))
        );
        await collector.StartAsync();
        using var cluster = new LocalCluster
        {
            WithToys = true,
            Variables =
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_BSP_SCHEDULE_DELAY"] = "200",
                ["OTEL_BLRP_SCHEDULE_DELAY"] = "200",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
            },
        };
        using ClusterClient client = cluster.Client();
        Child seed = cluster.StartSeed();
        string probes = $"http://127.0.0.1:{LocalCluster.FreePort()}";

        // The second node has an endpoint for its traces alone.
        Child first = cluster.StartNode(1, "--http", new Uri(probes).Authority);
        cluster.Variables.Remove("OTEL_EXPORTER_OTLP_ENDPOINT");
        cluster.Variables.Remove("OTEL_EXPORTER_OTLP_PROTOCOL");
        cluster.Variables["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "http/protobuf";
        Child[] nodes = [first, cluster.StartNodeWith("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", $"{collector.Urls.Single()}/own/traces")];
        cluster.AwaitMembers(2);
        JobStatus job = await client.Submit(LocalCluster.Toy(6, 200));
        bool Exported(string path, string text) =>
            exports.Any(export => export.Path == path && export.Body.Span.IndexOf(Encoding.UTF8.GetBytes(text)) >= 0);
        Span[] Spans() =>
            [
                .. exports
                    .Where(export => export.Path.EndsWith("/traces", StringComparison.Ordinal))
                    .SelectMany(export => ReadSpans(export.Body)),
            ];
        Child.Until(
            () =>
                Spans().Any(span => span.Name == "job")
                && Spans().Length >= 9
                && Exported("/v1/metrics", "actorgeo.unit.duration")
                && Exported("/v1/logs", job.Id),
            () => string.Join('\n', Spans().Select(span => span.Name))
        );

        Span[] spans = Spans();
        string Ancestry(Span span) =>
            span.Parent is null ? span.Name : $"{Ancestry(spans.Single(parent => parent.Id == span.Parent))} > {span.Name}";
        Assert.Single(spans.DistinctBy(span => span.Trace));
        Assert.InRange(spans.Count(span => Ancestry(span) == "submit > job > Waiting > toy.wait/1"), 6, 12);
        Assert.Equal(["/own/traces", "/v1/logs", "/v1/metrics", "/v1/traces"], exports.Select(export => export.Path).Distinct().Order());
        Assert.Equal(1, await LocalCluster.MetricAt(probes, "actorgeo_node_threads"));
        Assert.InRange(await LocalCluster.MetricAt(probes, "actorgeo_node_step_duration_seconds_count"), 1, 6);
        Assert.Equal(2, spans.Where(span => span.Name == "toy.wait/1").DistinctBy(span => span.Process).Count());
        Assert.All(nodes.Append(seed).SelectMany(member => member.Errors.Split('\n')), line =>
            Assert.True(JsonDocument.Parse(line).RootElement.TryGetProperty("LogLevel", out _))
        );
    }

    /// <summary>By the field numbers of OTLP's trace.proto.</summary>
    private static IEnumerable<Span> ReadSpans(ByteString request) =>
        from process in Fields(request, 1)
        from scope in Fields(process, 2)
        from span in Fields(scope, 2)
        select new Span(
            Fields(process, 1).Single(),
            Fields(span, 1).Single(),
            Fields(span, 2).Single(),
            Fields(span, 4).SingleOrDefault(),
            Fields(span, 5).Single().ToStringUtf8()
        );

    private static IEnumerable<ByteString> Fields(ByteString message, int number)
    {
        using CodedInputStream input = message.CreateCodedInput();
        while (input.ReadTag() is not 0 and uint tag)
        {
            if (tag == WireFormat.MakeTag(number, WireFormat.WireType.LengthDelimited))
            {
                yield return input.ReadBytes();
            }
            else
            {
                input.SkipLastField();
            }
        }
    }

    private sealed record Span(ByteString Process, ByteString Trace, ByteString Id, ByteString Parent, string Name);
}
