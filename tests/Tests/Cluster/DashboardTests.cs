using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;
using PuppeteerSharp;

namespace ActorGeo.Tests.Cluster;

/// <summary>What an operator sees, through nginx as it comes.</summary>
public sealed class DashboardTests : IClassFixture<SharedCluster>, IDisposable
{
    private readonly LocalCluster _cluster;
    private readonly Scratch _files = new();
    private readonly string _url = $"http://127.0.0.1:{LocalCluster.FreePort()}";
    private readonly Child _nginx;
    private readonly ClusterClient _client;

    public DashboardTests(SharedCluster shared)
    {
        _cluster = shared.Cluster;
        string nginx = Child.Require("nginx");
        string folders = string.Concat("client_body proxy fastcgi uwsgi scgi".Split(' ').Select(use => $"{use}_temp_path {_files[use]};"));
        string configuration = _files.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid {{_files["pid"]}}; events {}
            http { access_log off; {{folders}} server { listen {{new Uri(
                _url
            ).Authority}}; location / { proxy_pass {{_cluster.Url()}}; } } }
            """
        );
        _nginx = new Child(nginx, ["-e", "stderr", "-c", configuration]);
        _client = new(new(_url), SharedCluster.Token);
        Child.Until(() => LocalCluster.Probe($"{_url}/healthz").Status == 200, () => _nginx.Errors);
    }

    public void Dispose()
    {
        _client.Dispose();
        _nginx.Dispose();
        _files.Dispose();
    }

    [Fact]
    public async Task Events_pass_a_proxy_as_they_happen_and_its_limit_on_uploads_is_explained()
    {
        // Without a node for it, the job gives one short event in five seconds, which would never fill a buffer in time.
        JobStatus job = await _client.Submit(LocalCluster.Toy(1, 1, claimedMegabytes: 1 << 24));

        JobStatus waiting = await _client.Events(job.Id).FirstAsync(status => status.Outlook?.Waiting is not null);

        Assert.Contains("waits for a node with more memory", waiting.Outlook.Waiting);
        await _client.Cancel(job.Id);
        var large = new JobPackage("copy.yaml", "", new Dictionary<string, byte[]> { ["a"] = new byte[1_100_000] });
        Assert.Contains(
            "client_max_body_size",
            (await Assert.ThrowsAsync<ActorGeo.Contracts.InputException>(() => _client.Submit(large))).Message
        );
    }

    [Fact]
    public async Task On_a_phone_the_dashboard_asks_for_the_token_and_shows_members_progress_timelines_downloads_and_reports()
    {
        await using IBrowser browser = await Chromium.Launch();
        string text = "kind: bayes\ntitle: Dashboard test\ndata: stations.csv\ntargets: grid775.csv\nmcmc: {draws: 50}\n"
            + "responses: [{formula: io ~ 1, classes: ombrotype}]";
        JobPackage package = JobPacker.Pack(_files.Write("page.yaml", text)) with { Name = "<img src=x>.yaml" };
        string done = _cluster.AwaitJob((await _client.Submit(package)).Id, job => !job.IsActive).Id;
        string running = (await _client.Submit(LocalCluster.Toy(9003, 100))).Id;
        IPage page = await browser.NewPageAsync();
        await page.SetViewportAsync(new() { Width = 360, Height = 740, IsMobile = true });
        page.DefaultTimeout = 120_000;
        async Task<string> Text(string selector) =>
            await (await page.WaitForSelectorAsync(selector, new() { Visible = true })).EvaluateFunctionAsync<string>("e => e.innerText");
        await page.GoToAsync(_url);

        Assert.Equal("This cluster needs its token.", await Text("#notice"));
        await page.TypeAsync("#token", SharedCluster.Token + "\n");
        Assert.Matches(@"(?s)node\s+up.*ActorGeo \d.*-bit vectors.*Load\s+\d of 2 threads.*Memory\s+\d+ MB of", await Text("#members"));
        Assert.Matches(@"^1 job in the queue; 2 threads on 1 node\. About 1\d min of CPU", await Text("#summary"));
        Assert.Matches(
            @"(?s)\d% of the job, about \d+ min left\s+Waiting: \d+ of 9003.*Stages.*Steps by node\s+127.0.0.1:\d+, \d+ steps",
            await Text($"[id='{running}']:has(.lanes > div:nth-child(50))")
        );
        await page.ClickAsync($"[id='{running}'] [name=cancel]");
        Assert.Equal("cancelled", await Text($"[id='{running}'] .cancelled"));

        await page.ClickAsync($"[id='{done}'] [name=toggle]");
        Assert.Matches("(?s)^<img src=x>.yaml.*the most probable class is.*Warnings.*Sampling.*Downloads", await Text($"[id='{done}']:has(a)"));
        Assert.Equal(360, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
        await (await browser.CreateCDPSessionAsync()).SendAsync(
            "Browser.setDownloadBehavior",
            new { behavior = "allow", downloadPath = _files.Root }
        );
        await page.ClickAsync("a[download='predictions.csv']");
        string expected = (await _client.Results(done)).Single(file => file.Name == "predictions.csv").Sha256;
        Child.Until(() => FileHash.Of(_files["predictions.csv"]) == expected, () => "The file was not downloaded.");

        await page.ClickAsync($"[id='{done}'] [name=report]");
        IFrame report = await page.WaitForFrameAsync(frame => frame.Url.StartsWith("blob:", StringComparison.Ordinal));
        const string IsDrawn = "document.title == 'Dashboard test' && document.images[0]?.naturalWidth > 0";
        Child.Until(() => Task.Run(() => report.EvaluateExpressionAsync<bool>(IsDrawn)).Result, () => "The report was not drawn.");
    }
}
