using System.Net;
using System.Net.Http.Json;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>Uploads and downloads, against a seed with the default limits.</summary>
[Slow]
public sealed class TransferTests(TransferTests.DefaultCluster shared) : IClassFixture<TransferTests.DefaultCluster>, IDisposable
{
    private readonly LocalCluster _cluster = shared.Cluster;
    private readonly ClusterClient _client = shared.Cluster.Client();
    private readonly HttpClient _http = new() { BaseAddress = new($"{shared.Cluster.Url()}/api/v1/") };
    private readonly Scratch _files = new();
    private readonly List<JobProgress> _progress = [];

    public void Dispose()
    {
        _client.Dispose();
        _http.Dispose();
        _files.Dispose();
    }

    [Fact]
    public async Task An_upload_resumes_and_another_job_sends_nothing_of_the_same_file()
    {
        string path = CopyJob.Write(_files, "copy-resumed.yaml");
        byte[] relief = [.. File.ReadAllBytes(_files["relief.bin"]).Reverse()];
        File.WriteAllBytes(_files["relief.bin"], relief);
        JobPackage package = JobPacker.Pack(path, inPieces: true);
        var submission = new Submission(package.Name, package.Text, package.Pieced);
        IReadOnlyList<string> pieces = package.Pieced.Single().Pieces;
        ReadOnlyMemory<byte> second = relief.AsMemory(PiecedFile.PieceBytes, PiecedFile.PieceBytes);
        async Task<string> Refusal(string hash) =>
            (await Assert.ThrowsAsync<InputException>(() => _client.PutPiece(hash, second, default))).Message;

        Assert.Equal(HttpStatusCode.NotFound, (await _http.PutAsync($"pieces/{pieces[1]}", new ByteArrayContent([1]))).StatusCode);
        Assert.Equal(pieces, (await _client.SubmitPieced(submission, default)).Missing);
        Assert.Contains("That is not piece", await Refusal(pieces[0]));
        await _client.PutPiece(pieces[1], second, default);
        Assert.Equal([pieces[0], pieces[2]], (await _client.SubmitPieced(submission, default)).Missing);

        JobStatus job = await new JobUpload(_client, package, _progress.Add).Send(default);

        Assert.Equal((8, 20, 20), (_progress[0].Done, _progress[^1].Done, _progress[^1].Total));
        Assert.Equal(JobPacker.Pack(path).Id, job.Id);
        Assert.NotNull((await _client.SubmitPieced(submission with { Name = "copy-again.yaml" }, default)).Job);
    }

    [Fact]
    public async Task A_default_seed_awaits_50_GB_and_refuses_what_is_too_large_or_malformed()
    {
        static PiecedFile Relief(long gigabytes) =>
            new(
                "a",
                ContentAddress.Of("a"),
                gigabytes << 30,
                [.. Enumerable.Range(0, 128 * (int)gigabytes).Select(i => ContentAddress.Of($"{i}"))]
            );
        async Task<HttpStatusCode> Post(params PiecedFile[] files) =>
            (await _http.PostAsJsonAsync("submissions", new Submission("copy.yaml", "", files), ApiJson.Options)).StatusCode;
        PiecedFile one = Relief(1);

        Assert.Equal(6400, (await _client.SubmitPieced(new("copy.yaml", "", [Relief(50)]), default)).Missing.Count);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await Post(Relief(201)));
        PiecedFile[][] malformed =
        [
            [one with { Size = one.Size + 1 }],
            [one with { Sha256 = "../jobs.db" }],
            [one with { Pieces = [.. one.Pieces.Skip(1), "../jobs.db"] }],
            [one with { Size = 1, Pieces = [one.Pieces[0]] }],
            [one with { Path = null }],
            [one, one],
            [null],
        ];
        foreach (PiecedFile[] files in malformed)
        {
            Assert.Equal(HttpStatusCode.BadRequest, await Post(files));
        }
    }

    [Theory]
    [InlineData("half staged", 10)]
    [InlineData("wrongly staged", 10)]
    [InlineData("fetched before", 20)]
    public async Task A_download_takes_only_what_the_folder_lacks(string state, int resumed)
    {
        string job = await Finish();
        byte[] half = state == "half staged" ? File.ReadAllBytes(_files["relief.bin"])[..(CopyJob.Bytes / 2)] : new byte[CopyJob.Bytes / 2];
        if (state == "fetched before")
        {
            await RemoteResults.Fetch(_client, job, _files["out"], null, default);
        }

        Directory.CreateDirectory(_files["out/.actorgeo/staging/maps"]);
        File.WriteAllBytes(_files[$"out/.actorgeo/staging/{CopyJob.Result}"], half);
        _files.Write("out/.actorgeo/staging/stale.csv", "of another job");

        await RemoteResults.Fetch(_client, job, _files["out"], _progress.Add, default);

        CopyJob.AssertCopied(_files);
        Assert.Equal((resumed, 20), (_progress[0].Resumed, _progress[^1].Done));
        Assert.Equal(state == "wrongly staged", _progress.Any(progress => progress.Done < resumed));
        Assert.False(File.Exists(_files["out/stale.csv"]));
    }

    [Theory]
    [InlineData("bytes=10000-30020", null, 206, 10_000, 20_021)]
    [InlineData("bytes=20971000-", null, 206, 20_971_000, 520)]
    [InlineData("bytes=-20", null, 206, 20_971_500, 20)]
    [InlineData("bytes=20971519-99999999", null, 206, 20_971_519, 1)]
    [InlineData("bytes=5-9", "\"another version\"", 200, 0, CopyJob.Bytes)]
    [InlineData("bytes=20971520-", null, 416, 0, 0)]
    public async Task A_result_is_served_by_range(string range, string version, int status, int offset, int length)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"jobs/{await Finish()}/results/{CopyJob.Result}");
        request.Headers.Add("Range", range);
        request.Headers.IfRange = version is null ? null : new(version);

        using HttpResponseMessage response = await _http.SendAsync(request);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Equal(status == 206 ? offset : null, response.Content.Headers.ContentRange?.From);
        byte[] body = status == 416 ? [] : await response.Content.ReadAsByteArrayAsync();
        Assert.Equal(ContentAddress.Of(File.ReadAllBytes(_files["relief.bin"]).AsSpan(offset, length)), ContentAddress.Of(body));
    }

    /// <summary>The job goes by the released form, so that this too is tried with a file of several pieces.</summary>
    private async Task<string> Finish()
    {
        JobPackage package = JobPacker.Pack(CopyJob.Write(_files));
        Assert.Equal(package.Id, (await _client.SubmitForm(package)).Id);
        return _cluster.AwaitJob(package.Id, job => !job.IsActive).Id;
    }

    public sealed class DefaultCluster : IDisposable
    {
        public DefaultCluster()
        {
            Cluster.StartSeed();
            Cluster.StartNode(2);
            Cluster.AwaitMembers(1);
        }

        internal LocalCluster Cluster { get; } = new() { WithToys = true };

        public void Dispose() => Cluster.Dispose();
    }
}
