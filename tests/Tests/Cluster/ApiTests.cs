using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

public sealed class ApiTests(SharedCluster shared) : IClassFixture<SharedCluster>, IDisposable
{
    private const string Small =
        "kind: bayes\ndata: stations.csv\ntargets: grid775.csv\nmcmc: {draws: 50}\nresponses: [{formula: io ~ 1, classes: ombrotype}]\n";

    private readonly LocalCluster _cluster = shared.Cluster;
    private readonly ClusterClient _client = shared.Cluster.Client();
    private readonly HttpClient _http = new()
    {
        BaseAddress = new(shared.Cluster.Url()),
        DefaultRequestHeaders = { Authorization = new("Bearer", SharedCluster.Token) },
    };

    public void Dispose()
    {
        _client.Dispose();
        _http.Dispose();
    }

    [Fact]
    public async Task A_small_job_overtakes_a_big_one_and_a_unit_that_always_throws_fails_only_its_own_job()
    {
        JobStatus big = await _client.Submit(LocalCluster.Toy(5000, 100));
        _cluster.AwaitJob(big.Id, job => job.Progress?.Done > 0);

        JobStatus broken = await Finish(LocalCluster.Toy(5, -1)),
            small = await Finish(LocalCluster.Toy(4, 100));

        Assert.Matches(@"^Unit \d of 'Waiting' failed 3 times: This unit always throws\. It was tried on 127.0.0.1:\d+\.$", broken.Error);
        Assert.Equal((JobState.Failed, JobState.Done, JobState.Running), (broken.State, small.State, (await _client.Status(big.Id)).State));
        Assert.Contains("Cancel it first", (await Assert.ThrowsAsync<InputException>(() => _client.Delete(big.Id))).Message);
        Assert.Equal(JobState.Cancelled, (await _client.Cancel(big.Id)).State);
    }

    [Fact]
    public async Task A_cancelled_job_resumes_when_it_is_submitted_again()
    {
        JobPackage package = LocalCluster.Toy(60, 150);
        _cluster.AwaitJob((await _client.Submit(package)).Id, job => job.Progress?.Done > 2);
        int done = (await _client.Cancel(package.Id)).Progress.Done;

        JobStatus resumed = await Finish(package);

        Assert.Equal(JobState.Done, resumed.State);
        Assert.InRange(resumed.Progress.Resumed, done, 59);
    }

    [Fact]
    public void Curl_alone_submits_follows_and_downloads()
    {
        string Curl(string route, params string[] more) =>
            Child.Run(
                Child.Require("curl"),
                ["-sS", "--noproxy", "*", "-H", $"Authorization: Bearer {SharedCluster.Token}", .. more, $"{_cluster.Url()}/api/v1/{route}"]
            );
        string[] form =
        [
            "-F",
            $"job=@{_cluster.Files.Write("curl.yaml", Small)}",
            "-F",
            $"stations.csv=@{_cluster.Files["stations.csv"]}",
            "-F",
            $"grid775.csv=@{_cluster.Files["grid775.csv"]}",
            "-w",
            "\n%{http_code}",
        ];
        string[] first = Curl("jobs", form).Split('\n'),
            second = Curl("jobs", form).Split('\n');
        string id = JsonDocument.Parse(first[0]).RootElement.GetProperty("id").GetString();

        Assert.Equal(("201", "200", JobPacker.Pack(_cluster.Files["curl.yaml"]).Id), (first[1], second[1], id));
        Assert.Contains(id, second[0]);
        Assert.Matches("event: status\ndata: [^\n]*\"state\":\"done\"[^\n]*\\s*$", Curl($"jobs/{id}/events"));
        Assert.StartsWith("point,x,y,response,class,probability\n1,", Curl($"jobs/{id}/results/probabilities.csv"));
    }

    [Fact]
    public void The_thin_clients_commands_take_a_job_from_submit_to_delete()
    {
        string Say(int status, params string[] arguments)
        {
            Child command = _cluster.Command(arguments);
            command.AssertExit(status);
            return command.Output + command.Errors;
        }

        Directory.CreateDirectory(_cluster.Files["año 100%"]);
        string id = Say(
            0,
            "submit",
            _cluster.Files.Write("año 100%/mío.yaml", Small.Replace("stations", "../año 100%/../stations").Replace("grid", "../grid"))
        );
        _cluster.AwaitJob(id, job => !job.IsActive);

        Assert.Matches($"{id}  done .* mío.yaml", Say(0, "jobs"));
        Assert.Matches($@"^{id}  done .* in [\d.]+ s\nio: ombrotype\. Of the \d+ points[^,]*, the most probable", Say(0, "status", id[..6]));
        Assert.Matches(@"node  up +\d\S+  \d of 2 threads busy", Say(0, "members"));
        Assert.StartsWith($"{id}  done", Say(0, "cancel", id));
        Assert.Matches(@"(?s)fetched/report.html.*The job took [\d.]+ s\. io: ombrotype", Say(0, "fetch", id[..6], "--out", _cluster.Files["fetched"]));
        Assert.Equal(775, new Results(_cluster.Files["fetched"]).Rows("predictions.csv").Count);
        Assert.Equal("Deleted 1 job.", Say(0, "delete", id));
        Assert.Contains($"There is no job {id}", Say(2, "status", id));
        Assert.Matches(
            "(?s)--threads has no effect with --cluster.*no column 'rain'",
            Say(2, "run", _cluster.Files.Write("bad.yaml", Small.Replace("io ~", "rain ~")), "--cluster", _cluster.Url(), "--threads", "1")
        );
        Assert.Contains("cannot be reached", Say(1, "jobs", "--cluster", $"http://127.0.0.1:{LocalCluster.FreePort()}"));
    }

    [Fact]
    public async Task The_public_client_submits_follows_and_fetches_the_bytes_of_a_run_here()
    {
        using var client = new JobClient(new(_cluster.Url()), SharedCluster.Token);
        string path = _cluster.Files.Write("library.yaml", Small + "seed: 5");

        JobInfo ended = await client.FollowAsync((await client.SubmitAsync(path)).Id);
        await client.FetchAsync(ended.Id, _cluster.Files["library"]);

        Results here = Results.RunFile(path, _cluster.Files["library-here"]);
        Assert.Equal((JobPhase.Done, null, here.Warnings), (ended.Phase, ended.Error, string.Join('\n', ended.Warnings)));
        new Results(_cluster.Files["library"]).AssertSameBytesAs(here);
    }

    [Fact]
    public async Task The_public_client_reports_progress_and_says_whose_fault_a_refusal_is()
    {
        static async Task<bool> IsInputFault(Task call) => (await Assert.ThrowsAsync<JobClientException>(() => call)).IsInputFault;
        using JobClient client = new(new(_cluster.Url()), SharedCluster.Token),
            astray = new(new($"http://127.0.0.1:{LocalCluster.FreePort()}"));
        string id = (await _client.Submit(LocalCluster.Toy(4000, 100))).Id;
        var moved = new TaskCompletionSource<JobInfo>();

        Task<JobInfo> following = client.FollowAsync(
            id,
            new Progress<JobInfo>(job => _ = job.StageProgress > 0 && moved.TrySetResult(job))
        );
        JobInfo running = await await Task.WhenAny(moved.Task, following);
        await client.CancelAsync(id);

        Assert.Equal((JobPhase.Running, "Waiting"), (running.Phase, running.Stage));
        Assert.Equal((JobPhase.Cancelled, JobPhase.Cancelled), ((await following).Phase, (await client.GetAsync(id)).Phase));
        Assert.False(await IsInputFault(client.FetchAsync(id, _cluster.Files["none"])));
        Assert.False(await IsInputFault(astray.GetAsync(id)));
        Assert.True(await IsInputFault(client.SubmitAsync(_cluster.Files["absent.yaml"])));
        Assert.True(await IsInputFault(client.GetAsync("abc")));
    }

    [Fact]
    public async Task A_job_is_taken_while_the_last_one_that_read_its_files_is_deleted()
    {
        // No other test's job may hold this file.
        _cluster.Files.Write("race.csv", File.ReadAllText(_cluster.Files["stations.csv"]) + "\n");
        JobPackage example = JobPacker.Pack(_cluster.Files.Write("race.yaml", "kind: explore\ndata: race.csv\n"));
        string earlier = (await _client.Submit(example)).Id;
        for (int round = 0; round < 12; round++)
        {
            await _client.Cancel(earlier);
            Task<JobStatus> next = _client.Submit(example with { Text = $"{example.Text}seed: {round}" });
            await Task.Delay(round);
            Assert.Equal(new Deleted(1), await _client.Delete(earlier));
            earlier = (await next).Id;
        }

        Assert.Equal(JobState.Done, (await _client.Events(earlier).LastAsync()).State);
        await _client.Delete(earlier);
    }

    [Fact]
    public async Task The_seed_opens_no_path_that_a_job_names()
    {
        var package = new JobPackage(
            "job.yaml",
            $"kind: bayes\ndata: {_cluster.Files["stations.csv"]}\nresponses: [io ~ 1]",
            new Dictionary<string, byte[]>()
        );
        Assert.Contains(
            "stations.csv was not sent with the job",
            (await Assert.ThrowsAsync<InputException>(() => _client.Submit(package))).Message
        );
    }

    [Fact]
    public async Task Uploads_jobs_and_queues_past_their_limits_are_refused()
    {
        var upload = new JobPackage("job.yaml", Small, new Dictionary<string, byte[]> { ["stations.csv"] = new byte[3 << 20] });
        Assert.Contains("limit of 2 MB", (await Assert.ThrowsAsync<InputException>(() => _client.Submit(upload))).Message);
        Assert.Contains("limit of 2 MB", (await Assert.ThrowsAsync<InputException>(() => _client.SubmitForm(upload))).Message);
        Assert.Contains(
            "about 2 hours of CPU",
            (await Assert.ThrowsAsync<InputException>(() => _client.Submit(LocalCluster.Toy(7200, 1000)))).Message
        );

        JobStatus[] queued = [await _client.Submit(LocalCluster.Toy(9001, 50)), await _client.Submit(LocalCluster.Toy(9002, 50))];
        Assert.Contains(
            "The queue is full",
            (await Assert.ThrowsAsync<ClusterException>(() => _client.Submit(LocalCluster.Toy(1, 1)))).Message
        );
        Assert.Equal(queued[0].Id, (await _client.Submit(LocalCluster.Toy(9001, 50))).Id);
        await Task.WhenAll(queued.Select(job => _client.Cancel(job.Id)));
    }

    [Fact]
    public void Damaged_uploads_are_refused_cleanly()
    {
        byte[] body =
            "--b\r\nContent-Disposition: form-data; name=job; filename=j.yaml\r\n\r\nkind: bayes\r\n--b\r\nContent-Disposition: form-data; name=\"s%20.csv\"\r\n\r\nx,y\r\n--b--\r\n"u8.ToArray();
        Seeded.Fuzz<InputException>(body, 400, bytes =>
        {
            using var content = new ByteArrayContent(bytes) { Headers = { { "Content-Type", "multipart/form-data; boundary=b" } } };
            using HttpResponseMessage response = _http.Send(new(HttpMethod.Post, "/api/v1/jobs") { Content = content });
            Assert.Contains((int)response.StatusCode, new[] { 400, 422 });
            throw new InputException("refused");
        });
    }

    [Fact]
    public async Task Every_described_route_demands_the_token_and_the_probes_do_not()
    {
        JsonElement paths = JsonDocument.Parse(await _http.GetStringAsync("/api/v1/openapi.json")).RootElement.GetProperty("paths");
        (string Method, string Path)[] routes =
        [
            .. paths.EnumerateObject().SelectMany(path => path.Value.EnumerateObject().Select(method => (method.Name, path.Name))),
        ];
        Assert.Equal(16, routes.Length);

        foreach (string token in new[] { null, "not-the-right-token-1" })
        {
            _http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
            foreach ((string method, string path) in routes.Append(("get", "/metrics")).Append(("get", "/blobs/a/b")))
            {
                Assert.Equal(HttpStatusCode.Unauthorized, (await _http.SendAsync(new(new HttpMethod(method), path))).StatusCode);
            }
        }

        Assert.Equal("ok\nok\n", await _http.GetStringAsync("/healthz") + await _http.GetStringAsync("/readyz"));
    }

    [Fact]
    public async Task The_backlog_is_the_work_that_active_jobs_have_left_and_a_prefix_must_name_one_job()
    {
        Task<Backlog> Backlog() => _http.GetFromJsonAsync<Backlog>("/api/v1/backlog", ApiJson.Options);
        JobPackage[] twins =
        [
            .. Enumerable
                .Range(1, 17)
                .Select(n => LocalCluster.Toy(1000, 1000, n))
                .GroupBy(toy => toy.Id[0])
                .MaxBy(all => all.Count())
                .Take(2),
        ];
        await Task.WhenAll(twins.Select(toy => _client.Submit(toy)));

        Assert.InRange((await Backlog()).Seconds, 1800, 2100);
        Assert.InRange(await LocalCluster.MetricAt(_cluster.Url(), "actorgeo_backlog_seconds", SharedCluster.Token), 1800, 2100);
        Assert.Contains("Give more digits", (await Assert.ThrowsAsync<InputException>(() => _client.Cancel(twins[0].Id[..1]))).Message);
        await Task.WhenAll(twins.Select(toy => _client.Cancel(toy.Id[..8].ToUpperInvariant())));
        Assert.Equal(new(0, 0), await Backlog());
    }

    private async Task<JobStatus> Finish(JobPackage package) => _cluster.AwaitJob((await _client.Submit(package)).Id, job => !job.IsActive);
}
