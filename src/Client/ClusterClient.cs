using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Net.Security;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Security.Authentication;
using System.Text;
using System.Text.Json;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>The cluster could not do what was asked, through no fault of the job.</summary>
/// <param name="mayPass">Whether the seed or its store was out of reach, so that asking again may work.</param>
internal sealed class ClusterException(string message, bool mayPass = false, Exception? cause = null) : Exception(message, cause)
{
    public bool MayPass => mayPass;
}

/// <summary>The HTTP API, a method for each route. A refusal of the job or the request is an <see cref="InputException"/>.</summary>
internal sealed class ClusterClient : IDisposable
{
    /// <summary>The seed sends an event every five seconds, and data sooner; a longer silence means that it is gone.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(30);

    private readonly HttpClient _http;

    /// <param name="authorities">To trust for HTTPS, in place of the system's.</param>
    public ClusterClient(Uri cluster, string? token = null, Authorities? authorities = null)
    {
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = TimeSpan.FromSeconds(10),
            AllowAutoRedirect = false,
            UseProxy = !cluster.IsLoopback,
            SslOptions = { CertificateChainPolicy = authorities?.Policy() },
        };
        if (authorities is not null)
        {
            handler.SslOptions.RemoteCertificateValidationCallback = (_, peer, sent, flaws) =>
                flaws.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
                    ? throw new AuthenticationException($"Its certificate is not for the name {cluster.Host}")
                    : authorities.Trusts(peer, sent) ? true
                    : throw new AuthenticationException("Its certificate has expired, or is not from the authority in ACTORGEO_CA");
        }

        _http = new HttpClient(handler)
        {
            BaseAddress = new Uri($"{cluster.AbsoluteUri.TrimEnd('/')}/{ApiJson.Root}/"),
            Timeout = TimeSpan.FromMinutes(15),
        };
        _http.DefaultRequestHeaders.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
    }

    public static bool IsAddress(Uri cluster) => cluster is { IsAbsoluteUri: true, Scheme: "http" or "https" };

    /// <summary>Sends a job, with whatever the cluster lacks of its files.</summary>
    public Task<JobStatus> Submit(JobPackage package, CancellationToken cancellation = default) =>
        new JobUpload(this, package, null).Send(cancellation);

    /// <summary>Null from a seed of release 0.1.0, which takes only <see cref="SubmitForm"/>.</summary>
    public Task<Receipt?> SubmitPieced(Submission submission, CancellationToken cancellation) =>
        CallIfKnown<Receipt>(
            new(HttpMethod.Post, "submissions")
            {
                Content = new StringContent(JsonSerializer.Serialize(submission, ApiJson.Options), Encoding.UTF8, "application/json"),
            },
            cancellation
        );

    public async Task PutPiece(string hash, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        var request = new HttpRequestMessage(HttpMethod.Put, $"pieces/{hash}") { Content = new ReadOnlyMemoryContent(content) };
        using HttpResponseMessage response = await Reach(() => Send(request, cancellation), cancellation);
    }

    public Task<JobStatus> SubmitForm(JobPackage package, CancellationToken cancellation = default)
    {
        var form = new MultipartFormDataContent
        {
            { new ByteArrayContent(Encoding.UTF8.GetBytes(package.Text)), ApiJson.JobPart, Uri.EscapeDataString(package.Name) },
        };
        foreach ((string path, InputContent content) in package.Contents)
        {
            form.Add(new StreamContent(content.Open()), Uri.EscapeDataString(path));
        }

        // The seed can then refuse a large upload before it is sent.
        return Call<JobStatus>(new(HttpMethod.Post, "jobs") { Content = form, Headers = { ExpectContinue = true } }, cancellation);
    }

    public Task<JobStatus[]> List(CancellationToken cancellation = default) => Call<JobStatus[]>(new(HttpMethod.Get, "jobs"), cancellation);

    public Task<JobStatus> Status(string job, CancellationToken cancellation = default) =>
        Call<JobStatus>(new(HttpMethod.Get, Route(job)), cancellation);

    public Task<JobStatus> Cancel(string job, CancellationToken cancellation = default) =>
        Call<JobStatus>(new(HttpMethod.Post, $"{Route(job)}/cancel"), cancellation);

    public Task<Deleted> Delete(string job, CancellationToken cancellation = default) =>
        Call<Deleted>(new(HttpMethod.Delete, Route(job)), cancellation);

    public Task<Deleted> DeleteOlderThan(double days, CancellationToken cancellation = default) =>
        Call<Deleted>(new(HttpMethod.Delete, FormattableString.Invariant($"jobs?older_than_days={days:0.########}")), cancellation);

    public Task<MemberInfo[]> Members(CancellationToken cancellation = default) =>
        Call<MemberInfo[]>(new(HttpMethod.Get, "members"), cancellation);

    /// <summary>The job's status at each change, until it ends or the seed stops.</summary>
    public async IAsyncEnumerable<JobStatus> Events(string job, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        silence.CancelAfter(Silence);
        using HttpResponseMessage response = await Reach(
            () => Send(new(HttpMethod.Get, $"{Route(job)}/events"), silence.Token),
            cancellation
        );
        await using IAsyncEnumerator<SseItem<string>> events = SseParser
            .Create(await response.Content.ReadAsStreamAsync(cancellation))
            .EnumerateAsync(silence.Token)
            .GetAsyncEnumerator(silence.Token);
        while (await Reach(() => events.MoveNextAsync().AsTask(), cancellation))
        {
            silence.CancelAfter(Silence);
            yield return JsonSerializer.Deserialize<JobStatus>(events.Current.Data, ApiJson.Options)!;
        }
    }

    public Task<ResultFile[]> Results(string job, CancellationToken cancellation = default) =>
        Call<ResultFile[]>(new(HttpMethod.Get, $"{Route(job)}/results"), cancellation);

    public async Task<ResultLinks> Links(string job, CancellationToken cancellation) =>
        await CallIfKnown<ResultLinks>(new(HttpMethod.Get, $"{Route(job)}/links"), cancellation) ?? ResultLinks.None;

    /// <summary>A result's bytes from an offset on, in a buffer that is used again.</summary>
    public async IAsyncEnumerable<ReadOnlyMemory<byte>> Read(
        string job,
        string name,
        long offset,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        silence.CancelAfter(Silence);
        string escaped = string.Join('/', name.Split('/').Select(Uri.EscapeDataString));
        var request = new HttpRequestMessage(HttpMethod.Get, $"{Route(job)}/results/{escaped}");
        request.Headers.Range = offset > 0 ? new(offset, null) : null;
        using HttpResponseMessage response = await Reach(() => Send(request, silence.Token), cancellation);
        Stream body = await response.Content.ReadAsStreamAsync(cancellation);

        // A seed of release 0.1.0 sends the whole file, whatever the range.
        long surplus = response.StatusCode == HttpStatusCode.PartialContent ? 0 : offset;
        byte[] buffer = new byte[1 << 16];
        while (await Reach(() => body.ReadAsync(buffer, silence.Token).AsTask(), cancellation) is > 0 and int count)
        {
            int skipped = (int)Math.Min(surplus, count);
            surplus -= skipped;
            yield return buffer.AsMemory(skipped..count);
            silence.CancelAfter(Silence);
        }
    }

    public void Dispose() => _http.Dispose();

    private static string Route(string job) =>
        job.Length > 0 && job.All(char.IsAsciiHexDigit)
            ? $"jobs/{job}"
            : throw new InputException($"'{job}' is not a job's id. List them with: actorgeo jobs");

    private Task<T> Call<T>(HttpRequestMessage request, CancellationToken cancellation) =>
        Reach(
            async () =>
            {
                using HttpResponseMessage response = await Send(request, cancellation);
                return (await response.Content.ReadFromJsonAsync<T>(ApiJson.Options, cancellation))!;
            },
            cancellation
        );

    /// <summary>Null from a seed that is older than the route.</summary>
    private Task<T?> CallIfKnown<T>(HttpRequestMessage request, CancellationToken cancellation)
        where T : class =>
        Reach(
            async () =>
            {
                using HttpResponseMessage response = await Send(request, cancellation, isNewRoute: true);
                return response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<T>(ApiJson.Options, cancellation) : null;
            },
            cancellation
        );

    /// <param name="isNewRoute">Whether to return, and not throw, the bare 404 of a seed that does not know the route.</param>
    private async Task<HttpResponseMessage> Send(HttpRequestMessage request, CancellationToken cancellation, bool isNewRoute = false)
    {
        using (request)
        {
            HttpResponseMessage response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            bool isProblem = response.Content.Headers.ContentType?.MediaType == "application/problem+json";
            if (response.IsSuccessStatusCode || (isNewRoute && response.StatusCode == HttpStatusCode.NotFound && !isProblem))
            {
                return response;
            }

            using (response)
            {
                string message = isProblem
                    ? (await response.Content.ReadFromJsonAsync<Problem>(ApiJson.Options, cancellation))!.Detail
                    : response.StatusCode == HttpStatusCode.RequestEntityTooLarge
                        ? "A proxy before the seed refuses a large request. Let it take 32 MB: in nginx, set client_max_body_size 32m."
                    : $"{_http.BaseAddress} answered {(int)response.StatusCode} {response.ReasonPhrase}. Check that it is a seed's API.";
                bool isFull = response.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.InsufficientStorage;
                throw isFull || response.StatusCode >= HttpStatusCode.InternalServerError
                    ? new ClusterException(message, mayPass: !isFull)
                    : new InputException(message);
            }
        }
    }

    /// <summary>Runs network work, and gives all the ways in which a connection fails one form.</summary>
    private async Task<T> Reach<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            return await work();
        }
        catch (Exception fault)
            when (fault is HttpRequestException or IOException or JsonException or OperationCanceledException
                && !cancellation.IsCancellationRequested
            )
        {
            bool untrusted = fault.InnerException is AuthenticationException;
            bool isAboutCertificate = fault.InnerException?.Message.Contains("certificate", StringComparison.Ordinal) == true;
            string remedy =
                isAboutCertificate ? "Call it by a name in its certificate, and name the file of your own authority in ACTORGEO_CA."
                : untrusted ? "If the seed has no --https, write http://."
                : fault is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded }
                    ? "Check that a seed runs there. If it has --https, write https://."
                : "Check the address, and that a seed runs there.";
            throw new ClusterException(
                $"{_http.BaseAddress!.GetLeftPart(UriPartial.Authority)} cannot be reached: {fault.GetBaseException().Message.TrimEnd('.')}. {remedy}",
                !untrusted,
                fault
            );
        }
    }
}
