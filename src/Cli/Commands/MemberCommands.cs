using System.CommandLine;
using System.Data.Common;
using System.Net.Sockets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Storage;
using ActorGeo.Node;
using ActorGeo.Seed;

namespace ActorGeo.Cli.Commands;

/// <summary>The commands that start a member of a cluster.</summary>
internal static class MemberCommands
{
    private const string Loopback = "127.0.0.1";

    public static IEnumerable<Command> Create(IAnalysisCatalog catalog) => [Seed(catalog), Node(catalog)];

    private static Command Seed(IAnalysisCatalog catalog)
    {
        var defaults = new SeedLimits();
        Option<string?> store = Options.Text(
            "--store",
            "DIR-OR-CONNECTION",
            "A folder for SQLite, or a PostgreSQL connection. Default: ACTORGEO_STORE, or actorgeo-store"
        );
        Option<string?> blobs = Options.Text(
            "--blobs",
            "DIR-OR-BUCKET",
            "A folder or s3://BUCKET/PREFIX for files and results. Default: ACTORGEO_BLOBS, or within the store"
        );
        Option<string?> s3 = Options.Text("--s3-endpoint", "URL", "An S3 server other than Amazon's. Default: ACTORGEO_S3_ENDPOINT");
        var relay = new Option<bool>("--relay-downloads") { Description = "Send results through the seed, and give clients no links to S3" };
        Option<string?> https = Options.Text("--https", "DIR", "Serve the API over HTTPS, with tls.crt and tls.key from this folder");
        Option<int?> blobPort = Options.Number("--blob-port", 0, 65535, "The port at which nodes fetch blobs. Default: any free one");
        Option<int?> upload = Options.Number(
            "--max-upload",
            1,
            2_000_000,
            $"Megabytes of one job with its files. Default: {defaults.UploadMegabytes}"
        );
        Option<double?> hours = Options.Number(
            "--max-job-hours",
            0.0,
            1e6,
            $"Estimated CPU hours of one job. Default: {defaults.JobHours}"
        );
        Option<int?> queue = Options.Number("--max-queue", 1, 10_000, $"Jobs that are queued or running. Default: {defaults.Queue}");
        Option<double?> keep = Options.Number("--keep-days", 0.0, 36_500, "Delete a job this long after it ends. Default: never");
        return Member(
            new("seed", "Start a seed: the cluster's API, job store and coordinators")
            {
                store,
                blobs,
                s3,
                relay,
                https,
                blobPort,
                upload,
                hours,
                queue,
                keep,
            },
            7300,
            7380,
            (member, parsed, stop) =>
                SeedHost.Run(
                    new SeedSettings(
                        member.Seeds.Count > 0 ? member : member with { Seeds = [member.Address] },
                        parsed.GetValue(blobPort) ?? 0,
                        parsed.GetValue(store) ?? Options.Variable("ACTORGEO_STORE") ?? "actorgeo-store",
                        Options.Token,
                        parsed.GetValue(https) is { } folder ? CertificateChain.Load(folder) : null,
                        new SeedLimits(
                            parsed.GetValue(upload) ?? defaults.UploadMegabytes,
                            parsed.GetValue(hours) ?? defaults.JobHours,
                            parsed.GetValue(queue) ?? defaults.Queue
                        ),
                        parsed.GetValue(keep) is double days ? TimeSpan.FromDays(days) : null
                    )
                    {
                        Blobs = new BlobSettings(
                            parsed.GetValue(blobs) ?? Options.Variable("ACTORGEO_BLOBS"),
                            parsed.GetValue(s3) ?? Options.Variable("ACTORGEO_S3_ENDPOINT"),
                            Options.Variable("AWS_REGION") ?? BlobSettings.DefaultRegion
                        ),
                        RelaysDownloads = parsed.GetValue(relay),
                    },
                    catalog,
                    stop
                )
        );
    }

    private static Command Node(IAnalysisCatalog catalog)
    {
        Option<int?> threads = Options.Threads();
        return Member(new("node", "Start a worker") { threads }, 0, 0, (member, parsed, stop) =>
            member.Seeds.Count > 0
                ? NodeHost.Run(member, parsed.GetValue(threads) ?? Environment.ProcessorCount, catalog, stop)
                : throw new InputException($"A node needs --seeds, such as {Loopback}:7300.")
        );
    }

    private static Command Member(
        Command command,
        int defaultPort,
        int defaultHttpPort,
        Func<MemberSettings, ParseResult, CancellationToken, Task> run
    )
    {
        static string Port(int port) => port == 0 ? "any free one" : $"{port}";
        Option<string?> host = Options.Text(
            "--host",
            "H",
            $"The name or address by which other members reach this one. Default: {Loopback}"
        );
        Option<int?> port = Options.Number("--port", 0, 65535, $"The port for other members. Default: {Port(defaultPort)}");
        Option<string?> bind = Options.Text("--bind", "H", "The address to listen on for other members. Default: --host");
        Option<string?> seeds = Options.Text("--seeds", "H:P,...", "Every seed's --host and --port");
        Option<string?> http = Options.Text(
            "--http",
            "HOST:PORT",
            $"Where to serve HTTP; the host * is every address. Default: {Loopback}, on port {Port(defaultHttpPort)}"
        );
        Option<string?> tls = Options.Text("--tls", "DIR", "Mutual TLS between members, with tls.crt, tls.key and ca.crt from this folder");
        var insecure = new Option<bool>("--insecure") { Description = "Allow addresses off loopback without mutual TLS or a token" };
        foreach ((int index, Option option) in new Option[] { host, port, bind, seeds, http, tls, insecure }.Index())
        {
            command.Options.Insert(index, option);
        }

        command.SetAction(
            async (parsed, stop) =>
            {
                var address = new Endpoint(
                    Endpoint.CheckHost(parsed.GetValue(host) ?? Loopback, host.Name),
                    parsed.GetValue(port) ?? defaultPort
                );
                var member = new MemberSettings(
                    address,
                    Endpoint.CheckHost(parsed.GetValue(bind) ?? address.Host, bind.Name),
                    [
                        .. (parsed.GetValue(seeds) ?? "")
                            .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                            .Select(seed => Endpoint.Parse(seed, seeds.Name)),
                    ],
                    Endpoint.Parse(parsed.GetValue(http) ?? $"{Loopback}:{defaultHttpPort}", http.Name, mayBeEverywhere: true),
                    parsed.GetValue(tls) is { } folder ? MutualTls.Load(folder) : null,
                    parsed.GetValue(insecure)
                );
                try
                {
                    await run(member, parsed, stop);
                    return Exit.Done;
                }
                catch (Exception fault)
                    when (fault is IOException or UnauthorizedAccessException or DbException or NotSupportedException
                        || fault.IsCausedBy<SocketException>()
                    )
                {
                    return Exit.CannotStart(command.Name, fault);
                }
            }
        );
        return command;
    }
}
