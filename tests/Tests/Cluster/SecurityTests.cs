using System.Net;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Engine.Hosting;
using ActorGeo.Seed;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class SecurityTests
{
    /// <summary>Each is refused before anything is opened or looked up.</summary>
    [Theory]
    [InlineData("seed --http 0.0.0.0:0", "the API needs a token")]
    [InlineData("seed --bind 0.0.0.0", "mutual TLS")]
    [InlineData("node --seeds 127.0.0.1:1 --bind 0.0.0.0", "mutual TLS")]
    [InlineData("node", "needs --seeds")]
    [InlineData("seed --seeds 127.0.0.1:7300,127.0.0.1:7302", "must share a PostgreSQL store")]
    [InlineData("seed --seeds 127.0.0.1:7302", "must list this seed")]
    [InlineData("seed --http 7380", "takes HOST:PORT")]
    [InlineData("seed --blobs http://127.0.0.1:1/bucket", "takes a folder, or s3://")]
    [InlineData("seed --blobs s3://key:secret@bucket --s3-endpoint http://127.0.0.1:1", "only letters, digits")]
    [InlineData("seed --s3-endpoint http://127.0.0.1:1", "needs --blobs s3://")]
    [InlineData("seed --blobs s3://bucket --s3-endpoint http://key:secret@127.0.0.1:1", "Credentials go in the environment")]
    [InlineData("seed --store postgress://me:secret@127.0.0.1:1/maps", "neither a folder that exists nor")]
    [InlineData("seed --store Hots=127.0.0.1;Password=secret", "neither a folder that exists nor")]
    [InlineData("seed --tls nowhere", "cannot be read")]
    public void A_member_that_would_be_exposed_or_cannot_work_is_refused(string arguments, string message)
    {
        using var member = Child.ActorGeo(arguments.Split(' '));

        member.AssertExit(2);
        Assert.Contains(message, member.Errors);
        Assert.DoesNotContain("secret", member.Errors);
    }

    [Fact]
    public async Task Without_a_token_the_API_turns_away_other_web_sites_and_a_second_seed_cannot_take_its_store_or_port()
    {
        using var cluster = new LocalCluster();
        using var http = new HttpClient();
        cluster.StartSeed();
        cluster.AwaitMembers(0);
        async Task<HttpStatusCode> Ask(string header, string value) =>
            (await http.SendAsync(new(HttpMethod.Get, $"{cluster.Url()}/api/v1/jobs") { Headers = { { header, value } } })).StatusCode;
        Child second = cluster.Command(
            "seed",
            "--store",
            cluster.Files["store"],
            "--port",
            $"{LocalCluster.FreePort()}",
            "--http",
            "127.0.0.1:0"
        );

        Assert.Equal(HttpStatusCode.OK, await Ask("Origin", cluster.Url()));
        Assert.Equal(HttpStatusCode.Forbidden, await Ask("Origin", "https://elsewhere.example"));
        Assert.Equal(HttpStatusCode.Forbidden, await Ask("Host", "elsewhere.example"));
        second.AssertExit(1);
        Assert.Contains("no other seed has it open", second.Errors);
        Child third = cluster.Command(
            "seed",
            "--store",
            cluster.Files["other"],
            "--port",
            $"{LocalCluster.FreePort()}",
            "--http",
            new Uri(cluster.Url()).Authority
        );
        third.AssertExit(1);
        Assert.StartsWith("error: the seed cannot start: ", third.Errors);
        Assert.Contains(new Uri(cluster.Url()).Authority, third.Errors);
        Child fourth = cluster.Command("node", "--seeds", cluster.Seeds, "--port", cluster.Seeds.Split(':')[1]);
        fourth.AssertExit(1);
        Assert.Matches($"cannot start: .*{cluster.Seeds}.*in use", fourth.Errors);
    }

    [Fact]
    public void The_waiver_lets_a_seed_listen_off_loopback_unprotected()
    {
        var member = new MemberSettings(
            new("127.0.0.1", 7300),
            "0.0.0.0",
            [new("127.0.0.1", 7300)],
            new("0.0.0.0", 7380),
            null,
            Insecure: true
        );
        var settings = new SeedSettings(member, 0, "store", null, null, new(), null);

        Assert.Null(Record.Exception(settings.Validate));
        Assert.Throws<InputException>((settings with { Member = member with { Insecure = false } }).Validate);
        Assert.Contains("too easy to guess", Assert.Throws<InputException>((settings with { Token = "short" }).Validate).Message);
    }

    [Theory]
    [InlineData("ca.crt")]
    [InlineData("intermediate.crt")]
    public void A_certificate_from_an_intermediate_is_trusted_under_either_authority_and_one_that_only_has_its_name_is_not(string anchor)
    {
        using var scratch = new Scratch();
        CertificateChain ours = CertificateChain.Load(Certificates.Issue(scratch["ours"], chained: true));
        CertificateChain theirs = CertificateChain.Load(Certificates.Issue(scratch["theirs"], chained: true));
        var authorities = new Authorities(scratch[$"ours/{anchor}"]);

        Assert.True(authorities.Trusts(ours.Leaf, null, ours.Intermediates));
        Assert.False(authorities.Trusts(theirs.Leaf, null, ours.Intermediates));
        Assert.False(authorities.Trusts(theirs.Leaf, null, theirs.Intermediates));
        Assert.False(authorities.Trusts(theirs.Leaf, null, [.. theirs.Intermediates, .. ours.Intermediates]));
    }

    [Fact]
    public async Task Only_certificates_of_the_clusters_authority_can_join_or_reach_blobs()
    {
        using var cluster = new LocalCluster();
        string ours = Certificates.Issue(cluster.Files["ours"]),
            theirs = Certificates.Issue(cluster.Files["theirs"]),
            blobPort = $"{LocalCluster.FreePort()}";

        // The stranger trusts our seed, so only the seed's own check can keep it out.
        File.AppendAllText(Path.Combine(theirs, "ca.crt"), "\n" + File.ReadAllText(Path.Combine(ours, "ca.crt")));
        cluster.StartSeed(0, "--tls", ours, "--blob-port", blobPort);
        Child[] outsiders = [cluster.StartNode(3, "--tls", theirs), cluster.StartNode(5)];
        cluster.StartNode(1, "--tls", ours);
        cluster.AwaitMembers(1);
        outsiders[0].AwaitError("Check that all have --tls");
        outsiders[1].AwaitError("join seed nodes");
        async Task<HttpStatusCode> Fetch(string tls, bool anonymous = false)
        {
            using var handler = new SocketsHttpHandler { SslOptions = MutualTls.Load(tls).ClientOptions() };
            handler.SslOptions.ClientCertificateContext = anonymous ? null : handler.SslOptions.ClientCertificateContext;
            using var http = new HttpClient(handler);
            return (await http.GetAsync($"https://127.0.0.1:{blobPort}/blobs/a/b")).StatusCode;
        }

        using ActorGeo.Client.ClusterClient client = cluster.Client();
        Assert.Equal([0, 1], (await client.Members()).Select(member => member.Threads).Order());
        Assert.Equal(HttpStatusCode.NotFound, await Fetch(ours));
        await Assert.ThrowsAsync<HttpRequestException>(() => Fetch(theirs));
        await Assert.ThrowsAsync<HttpRequestException>(() => Fetch(ours, anonymous: true));
    }
}
